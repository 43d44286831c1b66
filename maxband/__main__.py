from maxband.cli.main import main

main(prog_name="maxband")

# A bus that stops on two of the links gets a band of its own, beside the cars'.
name: Main Street, with a bus
units: us
model: od-band
cycle: [80, 100]
speed: [33, 37]
yellow: 3.5
all_red: 1.5
signals:
  First:
    volumes: {EBT: 900, WBT: 700, NBT: 250, SBT: 220}
    lanes: {EBT: 2, WBT: 2}
  Second:
    volumes: {EBT: 920, WBT: 680, NBT: 160, SBT: 140}
    lanes: {EBT: 2, WBT: 2}
  Third:
    volumes: {EBT: 880, WBT: 720, NBT: 200, SBT: 210}
    lanes: {EBT: 2, WBT: 2}
  Fourth:
    volumes: {EBT: 860, WBT: 690, NBT: 180, SBT: 150}
    lanes: {EBT: 2, WBT: 2}
arteries:
  - {name: Main St, direction: EB, signals: [First, Second, Third, Fourth], distances: [1900, 2300, 2000]}
routes:
  - name: Bus 7
    signals: [First, Second, Third, Fourth]
    movements: [EBT, EBT, EBT, EBT]
    speed: [26, 30]
    dwell: [20, 0, 25]

# BANDTOP: a band that arrives only after each queue has cleared.
name: Temple Road
units: metric
model: bandtop
cycle: [60, 100]
speed: [40, 50]
yellow: 3
all_red: 1
side_street_green: 15
signals:
  North Gate:
    volumes: {SBT: 700, NBT: 600, EBT: 200, WBT: 180, EBR: 50, WBL: 40}
    lanes: {SBT: 2, NBT: 2, WBL: 0}
  Market:
    volumes: {SBT: 740, NBT: 620, SBL: 70, EBT: 160, WBT: 150, EBR: 60, WBR: 40}
    lanes: {SBT: 2, NBT: 2}
  Library:
    volumes: {SBT: 760, NBT: 580, EBT: 120, WBT: 140, EBR: 30, WBR: 70}
    lanes: {SBT: 2, NBT: 2}
  South Gate:
    volumes: {SBT: 720, NBT: 560, EBT: 170, WBT: 150, WBR: 60}
    lanes: {SBT: 2, NBT: 2}
arteries:
  - name: Temple Rd
    direction: SB
    signals: [North Gate, Market, Library, South Gate]
    distances: [420, 380, 450]
    # shortest_cycle_for: [15, 12]    find the shortest cycle that gives these bands, in seconds

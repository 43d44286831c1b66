# OD-NETBAND: a 3 by 3 grid in which two heavy routes turn.
#
# The flows are those of Table 1, case II, of the OD-NETBAND paper (2018): 500 veh/h east along each
# row and south along each column, and two routes of 800. Signals are named column-row, as there.
# The distances, the splits, the paths of the routes and the opposing flows are our own.
name: Three by three, with routes
units: us
model: od-band
cycle: [60, 80]
cycle_step: 5
speed: 34
yellow: 3
all_red: 1
signals:
  1-1:
    splits: {EBT: 50%, WBT: 50%}
    volumes: {EBT: 500, WBT: 200, SBT: 500, NBT: 200}
    lanes: {EBT: 2, WBT: 2, SBT: 2, NBT: 2}
  2-1:
    splits: {EBT: 50%, WBT: 50%}
    volumes: {EBT: 500, WBT: 200, SBT: 500, NBT: 200}
    lanes: {EBT: 2, WBT: 2, SBT: 2, NBT: 2}
  3-1:
    splits: {EBT: 50%, WBT: 50%}
    volumes: {EBT: 500, WBT: 200, SBT: 500, NBT: 200}
    lanes: {EBT: 2, WBT: 2, SBT: 2, NBT: 2}
  1-2:
    splits: {EBT: 50%, WBT: 50%}
    volumes: {EBT: 500, WBT: 200, SBT: 500, NBT: 200}
    lanes: {EBT: 2, WBT: 2, SBT: 2, NBT: 2}
  2-2:
    splits: {EBT: 50%, WBT: 50%}
    volumes: {EBT: 500, WBT: 200, SBT: 500, NBT: 200}
    lanes: {EBT: 2, WBT: 2, SBT: 2, NBT: 2}
  3-2:
    splits: {EBT: 50%, WBT: 50%}
    volumes: {EBT: 500, WBT: 200, SBT: 500, NBT: 200}
    lanes: {EBT: 2, WBT: 2, SBT: 2, NBT: 2}
  1-3:
    splits: {EBT: 50%, WBT: 50%}
    volumes: {EBT: 500, WBT: 200, SBT: 500, NBT: 200}
    lanes: {EBT: 2, WBT: 2, SBT: 2, NBT: 2}
  2-3:
    splits: {EBT: 50%, WBT: 50%}
    volumes: {EBT: 500, WBT: 200, SBT: 500, NBT: 200}
    lanes: {EBT: 2, WBT: 2, SBT: 2, NBT: 2}
  3-3:
    splits: {EBT: 50%, WBT: 50%}
    volumes: {EBT: 500, WBT: 200, SBT: 500, NBT: 200}
    lanes: {EBT: 2, WBT: 2, SBT: 2, NBT: 2}
arteries:
  - {name: Row 1, direction: EB, signals: [1-1, 2-1, 3-1], distances: [1400, 1650]}
  - {name: Row 2, direction: EB, signals: [1-2, 2-2, 3-2], distances: [1400, 1650]}
  - {name: Row 3, direction: EB, signals: [1-3, 2-3, 3-3], distances: [1400, 1650]}
  - {name: Column 1, direction: SB, signals: [1-1, 1-2, 1-3], distances: [1500, 1300]}
  - {name: Column 2, direction: SB, signals: [2-1, 2-2, 2-3], distances: [1500, 1300]}
  - {name: Column 3, direction: SB, signals: [3-1, 3-2, 3-3], distances: [1500, 1300]}
routes:
  - name: 1-1 to 3-3
    volume: 800
    signals: [1-1, 2-1, 3-1, 3-2, 3-3]
    movements: [EBT, EBT, EBR, SBT, SBT]
  - name: 3-1 to 2-3
    volume: 800
    signals: [3-1, 2-1, 2-2, 2-3]
    movements: [WBT, WBL, SBT, SBT]

# Splits from counts, with pedestrians, queues and a half-cycle signal.
name: Harbour Road, evening peak
units: metric                # metres and km/h
cycle: [80, 120]
speed: [45, 55]
speed_change: 5              # from one link to the next
yellow: 3.5
all_red: 1.5
min_green: 7
signals:
  Quay St:
    volumes: {NBL: 140, NBT: 820, SBL: 110, SBT: 1250, EBT: 380, WBT: 310}
    lanes: {NBT: 2, SBT: 2}
    pedestrian_time: {EBT: 22, WBT: 22}
  Mill Lane:
    volumes: {NBT: 900, NBR: 60, SBT: 1300, EBT: 90, WBT: 120}
    lanes: {NBT: 2, NBR: 0, SBT: 2}       # the right turn shares the through lanes
    cycle: half
  Station Rd:
    volumes: {NBL: 180, NBT: 760, SBL: 150, SBT: 1180, EBL: 90, EBT: 420, WBL: 70, WBT: 460}
    lanes: {NBT: 2, SBT: 2, EBT: 2, WBT: 2}
    permitted: [NBL, SBL]
  School Gate:
    cycle: free              # a crossing that runs on demand
  Park Ave:                  # a T-junction
    volumes: {NBL: 120, NBT: 800, SBT: 1200, EBL: 210, EBR: 160}
    lanes: {NBT: 2, SBT: 2}
arteries:
  - name: Harbour Rd
    direction: NB
    signals: [Quay St, Mill Lane, Station Rd, School Gate, Park Ave]
    distances: [310, 280, 220, 260]
    ratio: volume
    links:
      - {between: [Station Rd, School Gate], speed: [40, 45]}
      - {between: [Mill Lane, Station Rd], direction: NB, queue_clearance: 3}

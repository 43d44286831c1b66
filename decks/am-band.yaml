# AM-BAND: link bands that need not be centred on the progression line.
name: Canal Road, morning peak
units: us
model: am-band
weight_power: 2
asymmetry: 3                 # one half of a band may be three times the other
cycle: [70, 90]
speed: [30, 34]
yellow: 4
all_red: 1
signals:
  Dock St:
    splits: {EBT: 62%, WBT: 62%}
    volumes: {EBT: 500, WBT: 350}
  Hill St:
    splits: {EBT: 48%, WBT: 48%}
    volumes: {EBT: 560, WBT: 420}
  Exchange:
    splits: {EBL: 15%, WBT: 50%, WBL: 15%, EBT: 50%}
    volumes: {EBT: 1150, EBL: 90, WBT: 600, WBL: 80}
    lanes: {EBT: 2, WBT: 2}
  College St:
    splits: {EBT: 70%, WBT: 70%}
    volumes: {EBT: 1050, WBT: 780}
  Ring Rd:
    splits: {EBT: 66%, WBT: 66%}
    volumes: {EBT: 980, WBT: 700}
arteries:
  - name: Canal Rd
    direction: EB
    signals: [Dock St, Hill St, Exchange, College St, Ring Rd]
    distances: [700, 1300, 1500, 600]

# A network: a diagonal avenue, a one-way street, weights and a locked offset.
name: Market triangle
units: us
cycle: [70, 100]
speed: [27, 33]
yellow: 3.5
all_red: 1.5
master: Corner
signals:
  Market:
    splits: {EBT: 55%, WBT: 55%, NET: 45%, SWT: 45%}
  Bank:
    splits: {EBL: 15%, WBT: 50%, WBL: 15%, EBT: 50%}
  Corner:
    splits: {EBT: 58%, WBT: 58%, NBT: 42%}
  Library:
    splits: {NBT: 60%, EBT: 40%, WBT: 40%}
    offset: {after: Corner, seconds: 58}
  Point:
    splits: {NBT: 45%, NET: 55%, SWT: 55%}
arteries:
  - name: Main St
    direction: EB
    signals: [Market, Bank, Corner]
    distances: [900, 700]
    weight: 2
  - name: Church St
    direction: NB
    one_way: true
    signals: [Corner, Library, Point]
    distances: [650, 550]
  - name: Union Ave
    direction: NE
    signals: [Market, Point]
    distances: [2000]
    least_ratio: {Main St: 0.6}

# Three office floors round a concrete core, planned for two bands, roaming and load.
# The building is invented.
#   apscout plan examples/office.yaml --report office.html
version: 1
name: Example office
currency: EUR
band: 5
client: {tx_power_dbm: 15, streams: 2}
hardware:
  - name: compact
    cost: 110
    capacity_mbps: 200
    radios: [{band: 2.4, tx_power_dbm: 14, gain_dbi: 2}, {band: 5, tx_power_dbm: 15, gain_dbi: 3}]
  - name: pro
    cost: 240
    capacity_mbps: 450
    radios: [{band: 2.4, tx_power_dbm: 16, gain_dbi: 3}, {band: 5, tx_power_dbm: 19, gain_dbi: 4}]
floors:
  - name: ground
    elevation_m: 0
    walls: &walls                     # every floor has the same walls
      - {name: facade, material: concrete, points: [[0, 0], [48, 0], [48, 22], [0, 22], [0, 0]]}
      - {name: core, material: concrete, points: [[23, 8], [20, 8], [20, 15], [28, 15], [28, 8], [25, 8]]}
      - {name: meeting room, material: glass, points: [[0, 14], [12, 14], [12, 22]]}
      - {name: west offices, material: drywall, points: [[0, 6], [18, 6], [18, 0]]}
      - {material: drywall, points: [[6, 0], [6, 6]]}
      - {material: drywall, points: [[12, 0], [12, 6]]}
      - {name: fire wall, material: brick, points: [[34, 0], [34, 10]]}
      - {name: fire wall north, material: brick, points: [[34, 12], [34, 22]]}
      - {name: east offices, material: drywall, points: [[36, 16], [48, 16]]}
      - {name: desk screens, material: wood, height_m: 1.4, points: [[38, 5], [46, 5]]}
  - name: first
    elevation_m: 3.4
    openings: &stairs [{name: stairs, polygon: [[21, 10], [24, 10], [24, 14], [21, 14]]}]
    walls: *walls
  - name: second
    elevation_m: 6.8
    ceiling_m: 3.4
    openings: *stairs
    walls: *walls
aps:
  - name: reception
    floor: ground
    at: [16, 11]
    height_m: 2.8
    hardware: pro
    radios: [{frequency_mhz: 2437}, {frequency_mhz: 5180}]
  - name: first west
    floor: first
    at: [10, 10]
    height_m: 2.8
    hardware: compact
    radios: [{frequency_mhz: 2437}, {frequency_mhz: 5180}]
zones:
  - name: ground floor
    floor: ground
    polygon: &outline [[0, 0], [48, 0], [48, 22], [0, 22]]
    bands: [{band: 5, min_signal_dbm: -67}, {band: 2.4, min_signal_dbm: -72}]   # scanners use 2.4 GHz
  - {name: first floor, floor: first, polygon: *outline, min_signal_dbm: -67, second_signal_dbm: -80, users: 90, mbps_per_user: 5}
  - {name: second floor, floor: second, polygon: *outline, min_signal_dbm: -67}
  - {name: boardroom, floor: second, polygon: [[0, 14], [12, 14], [12, 22], [0, 22]], min_rate_mbps: 200, coverage: 1, weight: 3, demand_mbps: 120}
candidates:
  - {name: ground ceiling, floor: ground, polygon: *outline, height_m: 2.8, cost: 140}
  - {name: first ceiling, floor: first, polygon: *outline, height_m: 2.8, cost: 140}
  - {name: second ceiling, floor: second, polygon: *outline, height_m: 2.8, cost: 180}
forbidden:
  - {name: ground core, floor: ground, polygon: &core [[20, 8], [28, 8], [28, 15], [20, 15]]}
  - {name: first core, floor: first, polygon: *core}
  - {name: second core, floor: second, polygon: *core}

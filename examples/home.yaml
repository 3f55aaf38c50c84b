# A two-storey house with one router by the front door. The building is invented.
#   apscout plan examples/home.yaml --report home.html
version: 1
name: Example home
currency: EUR
band: 5
cell_m: 0.5
client: {tx_power_dbm: 14}          # a phone is quieter than an AP
floors:
  - name: downstairs
    walls:
      - {name: outside, material: brick, points: [[0, 0], [15, 0], [15, 10], [0, 10], [0, 0]]}
      - {name: spine, material: concrete, points: [[6, 0], [6, 4]]}
      - {name: spine north, material: concrete, points: [[6, 5], [6, 10]]}
      - {name: kitchen, material: brick, points: [[6, 5], [11, 5]]}
      - {name: utility, material: brick, points: [[12, 5], [12, 10]]}
      - {name: study, material: drywall, points: [[0, 6], [5, 6]]}
  - name: upstairs
    elevation_m: 2.8
    ceiling_m: 2.5
    openings: [{name: stairs, polygon: [[3.5, 1], [5.8, 1], [5.8, 4], [3.5, 4]]}]
    walls:
      - {name: outside upstairs, material: brick, points: [[0, 0], [15, 0], [15, 10], [0, 10], [0, 0]]}
      - {material: brick, points: [[6, 0], [6, 4]]}
      - {material: brick, points: [[6, 5], [6, 10]]}
      - {material: drywall, points: [[0, 5], [5, 5]]}
      - {material: drywall, points: [[7, 5], [15, 5]]}
      - {material: drywall, points: [[11, 0], [11, 4]]}
aps:
  - {name: router, floor: downstairs, at: [1, 1], height_m: 1}
zones:
  - {name: downstairs, floor: downstairs, polygon: [[0, 0], [15, 0], [15, 10], [0, 10]]}
  - {name: upstairs, floor: upstairs, polygon: [[0, 0], [15, 0], [15, 10], [0, 10]]}
  - {name: desk, floor: upstairs, points: [[14, 9]], min_rate_mbps: 100, weight: 20}
candidates:
  - {name: TV cabinet, floor: downstairs, at: [14, 1], height_m: 0.6, cost: 20}
  - {name: kitchen ceiling, floor: downstairs, at: [9, 7], height_m: 2.4, cost: 120}
  - {name: landing ceiling, floor: upstairs, at: [7, 4.4], height_m: 2.4, cost: 150}
  # These have only a power socket, so an AP there has to mesh.
  - {name: landing socket, floor: upstairs, at: [6.6, 4.4], height_m: 0.4, wired: false}
  - {name: bedroom socket, floor: upstairs, at: [10, 9.6], height_m: 0.4, wired: false}
backhaul: {min_rate_mbps: 100}

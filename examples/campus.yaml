# A campus with a lawn, a sports field and 2 km of road to its gate. The place is invented.
#   apscout plan examples/campus.yaml --report campus.html
version: 1
name: Example campus
currency: EUR
band: 2.4
cell_m: 5
client: {height_m: 1.3, tx_power_dbm: 15}
propagation: {model: two-ray, shadowing_db: 4, reliability: 0.9}
hardware:
  - {name: outdoor omni, cost: 190, tx_power_dbm: 17, gain_dbi: 6, vertical_beamwidth_deg: 35}
  - {name: outdoor sector, cost: 260, tx_power_dbm: 15, gain_dbi: 14, beamwidth_deg: 65, vertical_beamwidth_deg: 25, tilt_deg: 3}
floors:
  - name: grounds
    obstacles:
      - {name: main hall, material: building, height_m: 12, polygon: [[40, 150], [140, 150], [140, 200], [40, 200]]}
      - {name: library, material: building, height_m: 9, polygon: [[200, 130], [260, 130], [260, 200], [200, 200]]}
      - {name: gym, material: building, height_m: 8, polygon: [[330, 20], [380, 20], [380, 80], [330, 80]]}
      - {name: wood, material: trees, height_m: 15, polygon: [[900, 130], [1300, 130], [1300, 260], [900, 260]]}
aps:
  - {name: hall front, at: [90, 149], height_m: 6, hardware: outdoor omni, radios: [{frequency_mhz: 2412}]}
zones:
  - {name: lawn, polygon: [[0, 0], [320, 0], [320, 125], [0, 125]], min_signal_dbm: -72, weight: 2}
  - {name: sports field, polygon: [[400, 0], [600, 0], [600, 90], [400, 90]], min_signal_dbm: -68}
  - {name: road, polygon: [[320, 100], [2300, 100], [2300, 110], [320, 110]], min_signal_dbm: -77, coverage: 0.9}
  - {name: gate, points: [[2300, 105]], min_rate_mbps: 25, weight: 50}
candidates:
  - {name: library corner, at: [261, 129], height_m: 8, cost: 150}
  - {name: gym east, at: [381, 60], height_m: 7, cost: 150}
  - {name: gym roof, at: [370, 78], height_m: 14, cost: 350}
  # The lamp posts have power and no data cable.
  - {name: lamp 1, at: [600, 112], height_m: 8, cost: 120, wired: false}
  - {name: lamp 2, at: [900, 112], height_m: 8, cost: 120, wired: false}
  - {name: lamp 3, at: [1200, 112], height_m: 8, cost: 120, wired: false}
  - {name: lamp 4, at: [1500, 112], height_m: 8, cost: 120, wired: false}
  - {name: lamp 5, at: [1800, 112], height_m: 8, cost: 120, wired: false}
  - {name: gatehouse, at: [2280, 114], height_m: 8, cost: 120, wired: false}
backhaul:
  band: 5
  min_rate_mbps: 100                # more than a mesh hop gives from as far as the gatehouse
  mesh: {cost: 0}
  point_to_point: [{name: bridge pair, cost: 180, tx_power_dbm: 14, gain_dbi: 19}]

# A site file of version 1. Every later release must read it: add to it, never change it.
version: 1
name: Depot
currency: EUR
band: 5
cell_m: 1
noise_dbm: -92
client: {height_m: 1, gain_dbi: 0, streams: 2}
propagation: {model: multiwall, exponent: 2, fresnel: true, fade_margin_db: 0}
materials:
  brick: {loss_db: {2.4: 6, 5: 10}}
  trees: {loss_db_per_m: 0.5}
hardware:
  - {name: ceiling, cost: 130, tx_power_dbm: 17, min_tx_power_dbm: 5, gain_dbi: 3, capacity_mbps: 300, generation: 6, width_mhz: 40}
  - {name: sector, cost: 210, tx_power_dbm: 17, gain_dbi: 12, beamwidth_deg: 90}
floors:
  - name: ground
    elevation_m: 0
    slab: concrete
    image: {file: plan.png, metres_per_pixel: 0.05, origin: [0, 0]}
    walls: [{name: north, material: brick, height_m: 4, points: [[0, 20], [40, 20]]}]
    obstacles: [{material: trees, polygon: [[45, 0], [60, 0], [60, 20]]}]
aps:
  - name: office
    floor: ground
    at: [4, 5]
    height_m: 2.7
    hardware: ceiling
    radios: [{band: 5, frequency_mhz: 5180, bssids: ["02:00:00:00:00:0A"]}]
stations:
  - {name: printer, mac: "02:00:00:00:02:00", at: [18, 3]}
zones:
  - name: hall
    polygon: [[0, 0], [40, 0], [40, 20], [0, 20]]
    weight: 2
    min_signal_dbm: -67
    second_signal_dbm: -80
    coverage: 0.95
    demand_mbps: 400
  - {name: gate, points: [[42, 3]], min_rate_mbps: 50, users: 10, mbps_per_user: 3}
candidates:
  - {name: pillar, at: [20, 10], height_m: 2.7, cost: 80, azimuth_deg: 90}
  - {name: ceiling, polygon: [[0, 0], [40, 0], [40, 20], [0, 20]], height_range_m: [2.7, 4], cost: 150, hardware: [ceiling]}
forbidden: [{polygon: [[0, 0], [3, 0], [3, 3]]}]
leak_limits: [{polygon: [[0, -15], [40, -15], [40, -5], [0, -5]], max_signal_dbm: -75}]

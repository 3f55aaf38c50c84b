// The shapes of what the server sends. This file is for the type checker, and is never loaded.

/** @typedef {[number, number]} Point Metres on the plan, or pixels on the screen. */
/** @typedef {[Point, Point]} Box The lower left and upper right corners. */

/** @typedef {{band?: number|string, frequency_mhz?: number, width_mhz?: number, tx_power_dbm?: number, bssids?: string[]}} Radio */

/**
 * Anything on the map. It may have other keys, which are left alone.
 * @typedef {object} Item
 * @property {string} [name]
 * @property {string} [floor]
 * @property {Point} [at]
 * @property {Point[]} [points]
 * @property {Point[]} [polygon]
 * @property {string} [material]
 * @property {string} [mac]
 * @property {string|string[]} [hardware]
 * @property {Radio[]} [radios]
 * @property {number} [height_m]
 * @property {number} [azimuth_deg]
 * @property {number} [cost]
 * @property {boolean} [wired]
 * @property {string} [use]
 * @property {boolean} [outdoor]
 * @property {number|string} [band]
 * @property {unknown[]} [bands]
 * @property {number} [min_signal_dbm]
 * @property {number} [max_signal_dbm]
 * @property {number} [coverage]
 * @property {number} [users]
 * @property {number} [mbps_per_user]
 * @property {number} [demand_mbps]
 */

/** @typedef {"walls"|"obstacles"|"openings"} FloorKind */
/** @typedef {"aps"|"stations"|"zones"|"candidates"|"forbidden"|"leak_limits"} SiteKind */
/** @typedef {FloorKind|SiteKind} Kind */
/** @typedef {{kind: Kind, index: number}} Ref */

/**
 * A floor's picture. "unscaled" is the page's own mark on a guessed scale, and is never saved.
 * @typedef {{file: string, metres_per_pixel: number, origin?: Point, unscaled?: boolean}} Picture
 */
/** @typedef {{name?: string, elevation_m?: number, ceiling_m?: number, image?: Picture} & {[K in FloorKind]?: Item[]}} Floor */
/** @typedef {{name: string, cost?: number, for_sale?: boolean}} Hardware */
/** @typedef {{budget?: number, install_cost?: number, mesh_anywhere?: boolean, backhaul?: {mesh?: {cost?: number}, point_to_point?: {name?: string, cost?: number}[]}}} Costs */
/**
 * The site file's content.
 * @typedef {{version?: number, name?: string, band?: number|string, currency?: string, show_lengths_in?: string, checks?: string[], use?: string, outdoor?: boolean, country?: string, hardware?: Hardware[], floors: Floor[]} & Costs & {[K in SiteKind]?: Item[]}} Site
 */

/** @typedef {{min_dbm: number|null, name: string, good_for: string, colour: string}} Level */
/** @typedef {{candidate: string, floor: string, at: Point, height_m: number, azimuth_deg?: number}} Destination */
/** @typedef {Destination & {name: string, hardware: string, tx_power_dbm?: number, stage?: number}} NewAP */
/** @typedef {{cost: number, coverage: number, meets_requirements: boolean, chance: number|null}} Outlook */
/** @typedef {Outlook & {faults: string[], installed: Item[]}} Verdict */
/** @typedef {{aps: NewAP[], moves: Record<string, Destination|null>, channels: unknown, outlook: Outlook|null}} Option */
/**
 * @typedef {object} Digest
 * @property {string|null} generated_at
 * @property {boolean} calibrated
 * @property {boolean} simulated
 * @property {string} headline
 * @property {string} title
 * @property {number} coverage_now
 * @property {number} free_fixes
 * @property {Option[]} options
 * @property {string[]} checks
 * @property {{kind: string, text: string}[]} advice
 */
/** @typedef {{planning: boolean, id: number, problem?: string, report: Digest|null, stale: boolean}} PlanState */
/** @typedef {{site_bytes: number, picture_bytes: number, picture_px: number, import_bytes: number, survey_bytes: number}} Limits */
/** @typedef {{file: string, revision: string, agent: string, locates: boolean, phones?: string, limits: Limits, scale: Level[], plan: PlanState}} Server */

/** @typedef {{name: string, loss_db: number, loss_db_per_m: number}} Material */
/**
 * @typedef {object} LayerMap
 * @property {string} layer
 * @property {{name: string, means: string, colour: string, limit: number|null, outlines: Point[][]}[]} levels
 * @property {boolean} less_is_better
 * @property {number} no_channel
 * @property {{first: Point, step_m: number, columns: number, rows: number, values: number[], from: number[], aps: {name: string, channel?: number}[]}} [readings]
 */
/**
 * @typedef {object} Preview
 * @property {string} [problem]
 * @property {number} band
 * @property {boolean} calibrated
 * @property {LayerMap|null} map
 * @property {string[]} checks
 * @property {{name: string, coverage: number, required: number, short: Point[][]}[]} zones
 * @property {Material[]} materials
 * @property {{name: string, cost: number}[]} hardware
 * @property {{id: string, name: string}[]} devices
 * @property {{band: number, channels: {number: number, mhz: number}[], radios: ({tx_power_dbm: number, channel?: number}|null)[]}[]} bands
 * @property {number|null} assumed_install_cost
 */

/**
 * @typedef {object} Heard
 * @property {string} agent
 * @property {string} transmitter
 * @property {string} receiver
 * @property {string} kind
 * @property {string} [ssid]
 * @property {number} frequency_mhz
 * @property {number} [channel]
 * @property {number} rssi_dbm
 * @property {number} [now_dbm]
 * @property {number} age_seconds
 * @property {(number|null)[]} [hours_dbm] The newest hour first.
 */
/**
 * @typedef {object} OwnRadio
 * @property {string} agent
 * @property {string} interface
 * @property {string} address
 * @property {string} [ssid]
 * @property {number} [frequency_mhz]
 * @property {number} [channel]
 * @property {number} [tx_power_dbm]
 * @property {number} [noise_dbm]
 * @property {number} [busy_share]
 * @property {number} clients
 */
/** @typedef {{name: string, ssid: string, kind: "agent"|"ours"|"other", rssi_dbm?: number, radios: Radio[]}} Found */
/** @typedef {{simulated: boolean, problems: string[], radios: OwnRadio[], clients: Heard[], neighbors: Heard[], found: Found[]}} Network */

/** @typedef {{name: string, url: string}} Peer */
/** @typedef {{joined: Peer[], found: Peer[], searched: boolean}} Agents */

/** @typedef {{first: number, rows: number, floor: string, at: Point, ap?: string, aps: number, rssi_dbm: number|null}} WalkPoint */
/** @typedef {{revision: string, rows: number, added: number, problem?: string, unreported?: string, checks?: string[], notes?: string[], points: WalkPoint[], next: {floor: string, at: Point, why: string}[]}} Walk */

/** @typedef {{kind: string, remedy: string, title: string, evidence: string, advice: string}} Finding */
/** @typedef {{summary: string, findings: Finding[], notes?: string[]}} Checkup */

/** @typedef {{move(p: Point, event: PointerEvent): void, end(): void, cancel(): void}} Drag */
/** @typedef {{line: Point[], words: string}} Landmark Something that the keyboard can jump to, and that is read out. */
/**
 * What the pointer does on the map. A drag that no tool takes pans.
 * @typedef {object} Tool
 * @property {string} name
 * @property {() => string} hint
 * @property {(p: Point, event: PointerEvent) => void} [tap]
 * @property {(p: Point, event: PointerEvent) => Drag|null} [grab]
 * @property {(p: Point|null, event: PointerEvent) => void} [hover]
 * @property {() => string} [cursor]
 * @property {() => void} [paint]
 * @property {() => Landmark[]} [landmarks] What the tool itself shows on the map.
 * @property {() => boolean} [finish] Ends the shape in hand, and says whether there was one.
 * @property {() => boolean} [back] Takes back the last corner that is not yet in the site.
 */

export {};

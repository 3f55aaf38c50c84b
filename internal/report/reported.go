package report

// Reported is what the agents said of their radios, which the plan took in place of the site file's word.
type Reported struct {
	Country string          `json:"country,omitempty"`
	Radios  []ReportedRadio `json:"radios"`
}

// A ReportedRadio is one installed radio.
type ReportedRadio struct {
	AP           string   `json:"ap"`
	FrequencyMHz float64  `json:"frequency_mhz"`
	WidthMHz     *int     `json:"width_mhz,omitempty"`
	TxPowerDBm   *float64 `json:"tx_power_dbm,omitempty"`
	// NoiseDBm is the floor that was planned with in its band.
	NoiseDBm *float64 `json:"noise_dbm,omitempty"`
	// Stated is what the site file said of it then.
	Stated StatedRadio `json:"stated,omitzero"`
}

// A StatedRadio is a radio's settings in a site file.
type StatedRadio struct {
	FrequencyMHz *float64 `json:"frequency_mhz,omitempty"`
	WidthMHz     *int     `json:"width_mhz,omitempty"`
	TxPowerDBm   *float64 `json:"tx_power_dbm,omitempty"`
}

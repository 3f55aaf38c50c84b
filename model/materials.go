package model

// A Material says how much signal something absorbs.
type Material struct {
	LossDB     PerBand // for each crossing of a wall or slab, and once for a path through an obstacle
	LossDBPerM PerBand // for each metre inside an obstacle
}

// builtinMaterials are mid-range values between ITU-R P.2040, NIST IR 6055 and
// planning tools' defaults. Those disagree by a factor of two or more, which is
// what calibration is for.
func builtinMaterials() map[string]Material {
	return map[string]Material{
		"generic":  {LossDB: PerBand{4.6, 4.6, 4.6}}, // a wall of unknown make: the figure of He et al.
		"drywall":  {LossDB: PerBand{3, 3, 3}},
		"glass":    {LossDB: PerBand{2, 3, 3}},
		"wood":     {LossDB: PerBand{3, 4, 4}},
		"brick":    {LossDB: PerBand{6, 10, 11}},
		"concrete": {LossDB: PerBand{12, 18, 20}},
		"metal":    {LossDB: PerBand{26, 30, 30}},
		"slab":     {LossDB: PerBand{15, 20, 22}},

		"building":  {LossDB: PerBand{20, 28, 30}, LossDBPerM: PerBand{0.5, 0.5, 0.5}},
		"furniture": {LossDBPerM: PerBand{0.2, 0.3, 0.3}},
		"trees":     {LossDBPerM: PerBand{0.5, 1, 1.2}},
		"shelving":  {LossDBPerM: PerBand{2, 3, 3}},
	}
}

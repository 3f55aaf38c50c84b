package solver

// Objectives lists the values of [Options.Objective], the default first.
func Objectives() []string { return []string{"coverage"} }

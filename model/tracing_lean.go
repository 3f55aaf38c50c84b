//go:build lean

package model

// A lean build is for MIPS routers, which have no floating-point unit and would trace for hours.
const canTrace = false

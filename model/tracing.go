//go:build !lean

package model

const canTrace = true

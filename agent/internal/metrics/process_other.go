//go:build !linux

package metrics

func collectProcess(sink) {}

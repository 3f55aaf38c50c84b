package collector

// ChannelNumber gives the number that people know a frequency by, or 0 outside
// the 2.4, 5 and 6 GHz bands. Numbers repeat across bands: compare frequencies.
func ChannelNumber(frequencyMHz int) int {
	switch {
	case frequencyMHz == 2484:
		return 14
	case frequencyMHz == 5935:
		return 2
	case frequencyMHz >= 2412 && frequencyMHz < 2484:
		return (frequencyMHz - 2407) / 5
	case frequencyMHz >= 4910 && frequencyMHz <= 4980:
		return (frequencyMHz - 4000) / 5
	case frequencyMHz > 5000 && frequencyMHz < 5925:
		return (frequencyMHz - 5000) / 5
	case frequencyMHz > 5950 && frequencyMHz <= 7115:
		return (frequencyMHz - 5950) / 5
	}
	return 0
}

// sameBand compares frequencies, since channel numbers repeat across bands.
func sameBand(aMHz, bMHz int) bool {
	for _, edgeMHz := range []int{2000, 3000, 5925, 8000} {
		if (aMHz < edgeMHz) != (bMHz < edgeMHz) {
			return false
		}
	}
	return true
}

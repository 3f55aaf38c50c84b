package survey

import "regexp"

const (
	noPosition = "lists networks, but not where on the floor each was heard"
	onlyGPS    = "has GPS positions, which are neither on the site's plan nor exact enough indoors"
)

// foreignFormats are the files that people bring as a survey and that cannot be one. The first match names it.
var foreignFormats = []struct{ mark, name, why string }{
	{`^WigleWifi|currentlatitude`, "a WiGLE export", onlyGPS},
	{`first time seen.*last time seen`, "an airodump-ng file", noPosition},
	{`<detection-run|nettype;|kismet\.device\.`, "a Kismet log", onlyGPS},
	{`# vistumbler`, "a Vistumbler file", onlyGPS},
	{`time stamp\|ssid\|`, "a WiFiAnalyzer export", noPosition},
	{`<gpx|<kml|"featurecollection"`, "a GPX, KML or GeoJSON file", onlyGPS},
	{`(?m)^BSS [0-9a-f:]{17}`, "the output of iw scan", noPosition},
	{`cell \d+ - address:`, "the output of iwlist or iwinfo", noPosition},
	{`(?m)^\s*bssid( \d+)?\s+: `, "the output of netsh wlan", noPosition},
	{`in-use\s+b?ssid`, "the output of nmcli", noPosition},
	{`(?m)^\s*ssid\s+bssid\s+rssi\s+channel`, "the output of airport -s", noPosition},
	{`(?m)(^|[^a-z])lat(itude)?[^a-z](.*[^a-z])?(lon|lng|long|longitude)([^a-z]|$)|longitude.*latitude`, "a log of latitudes and longitudes", onlyGPS},
	{`(?m)^.*(bssid|mac).*(rssi|signal|level).*(channel|security|vendor)|^.*(bssid|mac).*(channel|security|vendor).*(rssi|signal|level)`, "a scanner's export", noPosition},
}

// refuseForeign names the format of a file that has no positions on the floor, or is nil for one that it does not know.
func (d *draft) refuseForeign(text []byte) error {
	head := text[:min(len(text), 4096)]
	for _, format := range foreignFormats {
		if regexp.MustCompile("(?i)" + format.mark).Match(head) {
			return d.refuse("this is %s: it %s. Give each reading's x_m and y_m in a CSV, or walk the survey with 'apscout serve'", format.name, format.why)
		}
	}
	return nil
}

package radioplan

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/regdb"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver/internal/problem"
)

// UCI gives the shell lines that make a setting on OpenWrt, and for an installed radio
// those that undo it. Both are empty where there is nothing to set. They hold only
// numbers and the code of a country on record, never a user's text.
func (s *Setting) UCI(country string) (apply, undo string) {
	t, isNew := s.Tuner, s.AP.Installed == nil
	var set, reset []string
	undoKnown := true
	option := func(name, to, from string, known bool) {
		line := func(value string) string { return fmt.Sprintf(`uci set "wireless.$r.%s=%s"`, name, value) }
		set, reset, undoKnown = append(set, line(to)), append(reset, line(from)), undoKnown && known
	}
	var now problem.Tuning
	if t.Now != nil {
		now = *t.Now
	}
	if _, onRecord := regdb.For(country); onRecord && isNew {
		option("country", country, "", false)
	}
	if s.SetsChannel() && s.PrimaryMHz != now.PrimaryMHz {
		option("channel", strconv.Itoa(numberOf(s.PrimaryMHz)), strconv.Itoa(numberOf(now.PrimaryMHz)), t.Now != nil)
	}
	// An installed radio that may lack the width that it is taken to have is not set to it.
	unsure := !isNew && !t.WidthKnown && s.WidthMHz >= 80
	if s.SetsChannel() && s.WidthMHz != now.WidthMHz && !unsure {
		option("htmode", htmode(s.WidthMHz), htmode(now.WidthMHz), t.WidthKnown && t.Now != nil)
	}
	if isNew || s.TxPowerDBm != t.SetDBm {
		option("txpower", wholeDBm(s.TxPowerDBm), wholeDBm(t.SetDBm), t.PowerKnown)
	}
	if len(set) == 0 {
		return "", ""
	}

	// Which of radio0 and radio1 serves a band differs from router to router.
	band := map[model.Band]string{model.Band2GHz: "2g", model.Band5GHz: "5g", model.Band6GHz: "6g"}[s.Band]
	find := fmt.Sprintf(`r=$(uci show wireless | grep "\.band='%s'" | cut -d. -f2)`, band)
	script := func(lines ...string) string {
		return strings.Join(append(lines, "uci commit wireless; wifi reload"), "\n")
	}
	switch {
	case isNew:
		return script(append([]string{find}, set...)...), ""
	case undoKnown:
		return script(append([]string{find}, set...)...), script(append([]string{find}, reset...)...)
	}
	// Where an old value is not known, the router keeps it. A second paste must not save the new ones over it.
	saved := "/root/radio-before-" + band
	save := fmt.Sprintf(`[ -e %s ] || uci show "wireless.$r" | grep -E '\.(channel|htmode|txpower)=' > %[1]s`, saved)
	restore := fmt.Sprintf(`[ -e %s ] && { uci -q delete "wireless.$r.txpower"; sed 's/^/set /' %[1]s | uci batch; rm %[1]s; }`, saved)
	return script(append([]string{find, save}, set...)...), script(find, restore)
}

// htmode keeps the radio's generation, as in HE80 or VHT80, and gives it another width.
func htmode(widthMHz int) string {
	return fmt.Sprintf(`$(uci get "wireless.$r.htmode" | sed 's/[0-9].*/%d/')`, widthMHz)
}

func wholeDBm(dBm float64) string { return strconv.Itoa(int(math.Floor(dBm))) }

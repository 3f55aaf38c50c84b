package settings

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// A Value reads text into a variable.
type Value struct {
	set func(string) error
	// shown is the variable's value when the Value was made, for help.
	shown                    string
	isList, isSwitch, isPath bool
}

// texts gives what viper holds as it would have been typed. Empty text is no value.
func (v Value) texts(raw any) ([]string, error) {
	var texts []string
	switch raw := raw.(type) {
	case string:
		texts = []string{raw}
	case []string:
		texts = raw
	case []any:
		if !v.isList {
			return nil, errors.New("want one value, not a list")
		}
		for _, item := range raw {
			more, err := Value{}.texts(item)
			if err != nil {
				return nil, err
			}
			texts = append(texts, more...)
		}
	case map[string]any, map[any]any:
		return nil, errors.New("want a value, not more keys")
	case nil:
	default:
		texts = []string{fmt.Sprint(raw)}
	}
	var clean []string
	for _, text := range texts {
		// A path may hold spaces and commas; an address cannot.
		if v.isList && !v.isPath {
			clean = append(clean, strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })...)
		} else if text = strings.TrimSpace(text); text != "" {
			clean = append(clean, text)
		}
	}
	return clean, nil
}

func parsed[T any](into *T, shown string, parse func(string) (T, error)) Value {
	return Value{shown: shown, set: func(text string) (err error) {
		*into, err = parse(text)
		return err
	}}
}

// Text takes any text.
func Text(into *string) Value {
	return parsed(into, *into, func(text string) (string, error) { return text, nil })
}

// List takes a list, or items between commas or spaces.
func List(into *[]string) Value {
	return Value{isList: true, set: func(text string) error {
		*into = append(*into, text)
		return nil
	}}
}

// Path marks a value as a path. In a file it is relative to that file.
func Path(v Value) Value {
	v.isPath = true
	return v
}

// Switch takes true or false, in any usual word.
func Switch(into *bool) Value {
	v := parsed(into, "", parseSwitch)
	v.isSwitch = true
	return v
}

func parseSwitch(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "t", "yes", "on", "enabled", "1":
		return true, nil
	case "false", "f", "no", "off", "disabled", "0":
		return false, nil
	}
	return false, fmt.Errorf("want true or false, not %.40q", text)
}

// A switchFlag is pflag's bool with the words of [Switch], which are also UCI's.
type switchFlag bool

func (*switchFlag) Type() string     { return "bool" }
func (f *switchFlag) String() string { return strconv.FormatBool(bool(*f)) }

func (f *switchFlag) Set(text string) error {
	on, err := parseSwitch(text)
	*f = switchFlag(on)
	return err
}

// Count takes a whole number above zero.
func Count(into *int) Value {
	return parsed(into, strconv.Itoa(*into), func(text string) (int, error) {
		n, err := strconv.Atoi(strings.ReplaceAll(text, "_", ""))
		if err != nil || n < 1 {
			return 0, fmt.Errorf("want a whole number from 1 up, not %.40q", text)
		}
		return n, nil
	})
}

// Number takes any finite number.
func Number(into **float64) Value {
	return parsed(into, "", func(text string) (*float64, error) {
		n, ok := parseNumber(text)
		if !ok {
			return nil, fmt.Errorf("want a number such as 1500 or 0.9, not %.40q", text)
		}
		return &n, nil
	})
}

// parseNumber takes a decimal comma, except where it could mark thousands, and YAML's and TOML's 1_000.
func parseNumber(text string) (float64, bool) {
	if whole, fraction, ok := strings.Cut(text, ","); ok && (len(fraction) != 3 || whole == "0") {
		text = whole + "." + fraction
	}
	n, err := strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64)
	return n, err == nil && !math.IsInf(n, 0) && !math.IsNaN(n)
}

// Duration takes a time above zero, such as 30s, 1h30m or 7d.
func Duration(into *time.Duration) Value {
	const day = 24 * time.Hour
	shown := into.String()
	for _, unit := range []struct {
		size time.Duration
		name string
	}{{time.Minute, "m"}, {time.Hour, "h"}, {day, "d"}} {
		if *into%unit.size == 0 && (unit.size < day || *into > day) {
			shown = fmt.Sprint(int64(*into/unit.size), unit.name)
		}
	}
	return parsed(into, shown, func(text string) (time.Duration, error) {
		plain := strings.ToLower(strings.ReplaceAll(text, " ", ""))
		d, err := time.ParseDuration(plain)
		if number, ok := strings.CutSuffix(plain, "d"); ok {
			if days, ok := parseNumber(number); ok && math.Abs(days) < 36500 {
				d, err = time.Duration(days*float64(day)), nil
			}
		}
		if err != nil || d <= 0 {
			return 0, fmt.Errorf("want a time above zero with its unit, such as 30s, 10m, 24h or 7d, not %.40q", text)
		}
		return d, nil
	})
}

var sizeUnits = map[string]float64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30}

// Size takes bytes above zero, such as 300kB or 64MiB.
func Size(into *int64) Value {
	shown := ""
	if *into > 0 {
		shown = FormatSize(*into)
	}
	return parsed(into, shown, func(text string) (int64, error) {
		plain := strings.TrimSuffix(strings.ToLower(strings.ReplaceAll(text, " ", "")), "b")
		number := strings.TrimRight(plain, "kmgi")
		n, ok := parseNumber(number)
		n *= sizeUnits[plain[len(number):]]
		if !ok || n < 1 || n > 1e15 {
			return 0, fmt.Errorf("want a size such as 300kB or 64MB, not %.40q", text)
		}
		return int64(n), nil
	})
}

// FormatSize writes bytes as [Size] reads them, rounded up to a kilobyte.
func FormatSize(bytes int64) string {
	if bytes%1e6 == 0 {
		return fmt.Sprint(bytes/1e6, "MB")
	}
	return fmt.Sprint((bytes+999)/1000, "kB")
}

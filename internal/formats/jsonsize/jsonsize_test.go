package jsonsize

import (
	"encoding/json"
	"errors"
	"reflect"
	"runtime"
	"strings"
	"testing"
)

type inner struct {
	Wide [20]int64
	Next *inner `json:"next"`
}

type Embedded struct{ Any any }

type outer struct {
	Embedded
	Links  []inner `json:"links,omitempty"`
	Names  []string
	ByName []map[string]float64
}

func heapBytes() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestTheEstimateIsNearWhatDecodingKeeps(t *testing.T) {
	for _, test := range [][2]string{
		{"links", `{}`}, {"LINKS", `0`}, {`l\u0069nks`, `null`}, {"lin\u212as", `{"next": {"next": {}}}`},
		{"names", `"a long enough \"name\" to count"`}, {"names", `"` + strings.Repeat("\xff", 30) + `"`}, {"byname", `{"a": 1}`},
		{"any", `{"a":0}`}, {"any", `[[1.5,2.5],[3.5,4.5]]`}, {"any", `{"a":1,"b":2,"c":3,"d":4,"e":5,"f":6,"g":7,"h":8,"i":9}`},
	} {
		data := []byte(`{"` + test[0] + `": [` + strings.Repeat(test[1]+",", 10_000) + test[1] + `]}`)
		estimate, before := Of(data, reflect.TypeFor[outer]()), heapBytes()
		var value outer
		_ = json.Unmarshal(data, &value) // It goes on past a value of the wrong type.
		if kept := heapBytes() - before; estimate < kept*2/3 || estimate > kept*2 {
			t.Errorf("%q: estimated %d bytes, and it keeps %d", test, estimate, kept)
		}
		runtime.KeepAlive(value)
		runtime.KeepAlive(data)
	}
}

func TestNothingIsBuiltOfWhatIsTooLarge(t *testing.T) {
	var value outer
	if err := Unmarshal([]byte(`{"links": [{}, {}, {}]}`), &value, 400); !errors.Is(err, ErrTooLarge) || value.Links != nil {
		t.Errorf("got %v and %d links", err, len(value.Links))
	}
	if err := Unmarshal([]byte(`{"links": [{}], "newer": [{}, {}, {}, {}]}`), &value, 400); err != nil || len(value.Links) != 1 {
		t.Errorf("got %v and %d links", err, len(value.Links))
	}
}

func FuzzUnmarshal(f *testing.F) {
	f.Add([]byte(` {"links": [{"Wide": [1, -2e3], "next": null}], "any": {"\\\"": [true, "x"]}} `))
	f.Add([]byte(`7`))
	f.Fuzz(func(t *testing.T, data []byte) {
		var got, want outer
		gotErr, wantErr := Unmarshal(data, &got, 1<<40), json.Unmarshal(data, &want)
		if (gotErr == nil) != (wantErr == nil) || !reflect.DeepEqual(got, want) {
			t.Errorf("got %v and %v, want %v and %v", got, gotErr, want, wantErr)
		}
	})
}

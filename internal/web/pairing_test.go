package web

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
)

func TestACodeSignsOnePhoneIn(t *testing.T) {
	r := newRig(t, room)
	offered := ask[offer](r, "POST /web/pairing", object{"base": "http://ap.example:9841/"})
	if o := offered; o.Address != "http://ap.example:9841/pair" || !strings.HasPrefix(o.QR[0], "####### ") {
		t.Errorf("got %+v", o)
	}
	typed := object{"code": strings.ToLower(offered.Code[:4] + " " + offered.Code[4:])}
	cookie, _, _ := strings.Cut(r.send("POST /pair", typed).Header().Get("Set-Cookie"), ";")
	if code := r.send("GET /web/site", nil, "Cookie", cookie).Code; code != http.StatusOK || strings.Contains(cookie, "secret") {
		t.Errorf("with the cookie %q: %d", cookie, code)
	}
	for _, body := range []object{typed, {"code": ""}} {
		if code := r.send("POST /pair", body).Code; code != http.StatusForbidden {
			t.Errorf("%v after the code was used: %d", body, code)
		}
	}
}

func TestReachableAt(t *testing.T) {
	for _, test := range []struct{ base, listen, want string }{
		{"https://user:secret@proxy.example/wifi/#map", "127.0.0.1:1", "[https://proxy.example/wifi/]"},
		{"http://localhost:1/", "192.0.2.1:1", "[http://192.0.2.1:1/]"},
		{"http://[::1]:1/", "127.0.0.1:1", "[]"},
	} {
		if got := fmt.Sprint(reachableAt(test.base, test.listen, false)); got != test.want {
			t.Errorf("%+v: got %s", test, got)
		}
	}
}

package web

import (
	"cmp"
	"net/http"
	"runtime/debug"

	"github.com/apscout/apscout/internal/fleet/server"
	"github.com/apscout/apscout/internal/memory"
)

// importGrowth is a generous guess at the memory that reading takes for each byte of a file.
const importGrowth = 10

func memoryToParse(data []byte) int64 { return importGrowth * int64(len(data)) }

// withUpload runs a job on the file that a request holds, if the memory that it needs is free.
func (a *app) withUpload(need func(data []byte) int64, job func(r *http.Request, name string, data []byte) (any, error)) answer {
	return func(r *http.Request) (any, error) {
		data, err := server.Body(r)
		if err != nil {
			return nil, err
		}
		if err := checkMemory("read that file", need(data)); err != nil {
			return nil, err
		}
		defer debug.FreeOSMemory()
		return job(r, uploadName(r), data)
	}
}

func uploadName(r *http.Request) string { return cmp.Or(r.URL.Query().Get("name"), "the file") }

// spareMemoryBytes is left for the machine's real work, which is carrying traffic.
const spareMemoryBytes = 12 << 20

// checkMemory refuses a job that could bring the kernel to end a process.
func checkMemory(job string, bytes int64) error {
	if free, known := memory.Available(); known && free < bytes+spareMemoryBytes {
		return refuse("this machine has %d MB of memory free, too little to %s: use 'apscout serve' on a laptop", free>>20, job)
	}
	return nil
}

// heavily makes a handler wait for its turn at the memory and the processor.
func (a *app) heavily(handler http.HandlerFunc) http.HandlerFunc {
	return a.heavy.Handle(a.sparingly(handler))
}

// sparingly keeps garbage from piling up while a handler runs.
func (a *app) sparingly(handler http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		defer memory.Within(a.Limits.ProcessBytes)()
		handler(w, r)
	}
}

// inTurn runs the heavy part of a request that is not itself in the heavy queue.
func inTurn[T any](a *app, r *http.Request, job func() (T, error)) (result T, err error) {
	err = a.heavy.Do(r.Context(), func() error {
		defer memory.Within(a.Limits.ProcessBytes)()
		result, err = job()
		return err
	})
	return result, err
}

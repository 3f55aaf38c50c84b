package agent

import "github.com/apscout/apscout/internal/server"

// mountWeb adds the web page's routes.
func (d *daemon) mountWeb(router *server.Router) { router.Handle("GET /{$}", d.homePage) }

// surveyPaths lists the survey files that reports and exports read.
func (c Config) surveyPaths() []string { return c.Surveys }

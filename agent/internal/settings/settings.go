// Package settings reads named settings through viper: from flags, then from
// APSCOUT_* variables, then from a file. It is strict, and each fault names the
// flag, the variable or the line that it came from.
package settings

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/apscout/apscout/internal/fleet/links"
	"github.com/apscout/apscout/internal/formats/textfile"
	"github.com/apscout/apscout/model"
)

const (
	envPrefix  = "APSCOUT_"
	configName = "config"
	fileSuffix = "-file"
)

// A Setting is one name and where its value goes.
type Setting struct {
	// Name is the flag's, in lower case with hyphens.
	Name  string
	Usage string
	Value Value
	// Secret keeps it off the command line, where every user could read it. It
	// gains a second setting, NAME-file, that names a file to read it from.
	Secret bool
}

// AddFlags adds --config and a flag for each setting. Their values now are shown as the defaults.
func AddFlags(flags *pflag.FlagSet, settings []Setting) {
	flags.String(configName, "", "read settings from this YAML, JSON or TOML `FILE`")
	for _, s := range settings {
		switch {
		case s.Secret:
			flags.String(s.Name+fileSuffix, "", "a `FILE` that holds "+s.Usage)
		case s.Value.isList:
			flags.StringArray(s.Name, nil, s.Usage)
		case s.Value.isSwitch:
			flags.VarPF(new(switchFlag), s.Name, "", s.Usage).NoOptDefVal = "true"
		default:
			flags.String(s.Name, s.Value.shown, s.Usage)
		}
	}
}

// An origin is where a value came from. Those of a lower rank win.
type origin struct {
	rank int
	file string
	line int
}

const (
	rankFlag = iota + 1
	rankVariable
	rankFile
)

// Loaded knows where each setting came from.
type Loaded struct {
	viper   *viper.Viper
	origins map[string]origin
	file    *file
	// Ignored lists the APSCOUT_* variables that are no setting. They are not
	// faults, since other programs put such names there too.
	Ignored []string
}

// Load fills in the settings. The flags need not hold them all. Any error is a [*model.InputError].
func Load(flags *pflag.FlagSet, settings []Setting) (*Loaded, error) {
	var names []string
	for _, s := range settings {
		names = append(names, s.Name)
		if s.Secret {
			names = append(names, s.Name+fileSuffix)
		}
	}
	l := &Loaded{viper: viper.New(), origins: map[string]origin{}}
	if err := l.readFile(flags, names); err != nil {
		return nil, err
	}
	known := []string{variable(configName)}
	for _, name := range names {
		known = append(known, variable(name))
		l.viper.MustBindEnv(name, variable(name))
		if flag := flags.Lookup(name); flag != nil && flag.Changed {
			_ = l.viper.BindPFlag(name, flag) // It fails only for a nil flag.
			l.origins[name] = origin{rank: rankFlag, file: "--" + name}
		} else if os.Getenv(variable(name)) != "" {
			l.origins[name] = origin{rank: rankVariable, file: variable(name)}
		}
	}
	for _, entry := range os.Environ() {
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, envPrefix) && !slices.Contains(known, name) {
			l.Ignored = append(l.Ignored, name)
		}
	}
	for _, s := range settings {
		if err := l.fill(s); err != nil {
			return nil, err
		}
	}
	return l, nil
}

func variable(name string) string {
	return envPrefix + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

func (l *Loaded) readFile(flags *pflag.FlagSet, names []string) error {
	path, _ := flags.GetString(configName)
	path = cmp.Or(path, os.Getenv(variable(configName)))
	if path == "" {
		return nil
	}
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return err
	}
	if l.file, err = parseFile(path, text, names); err != nil {
		return err
	}
	for name := range l.file.values {
		l.origins[name] = origin{rankFile, path, l.file.lines[name]}
	}
	return l.viper.MergeConfigMap(l.file.values)
}

func (l *Loaded) fill(s Setting) error {
	name, value := s.Name, s.Value
	own, fileOrigin := l.origins[name], l.origins[name+fileSuffix]
	if s.Secret && fileOrigin.rank != 0 {
		if own.rank == fileOrigin.rank {
			return l.Fault(name, fmt.Errorf("give this or %s, not both", name+fileSuffix))
		}
		if own.rank == 0 || fileOrigin.rank < own.rank {
			name, l.origins[s.Name] = name+fileSuffix, fileOrigin
			value = Value{isPath: true, set: func(path string) error {
				secret, err := links.ReadToken(path)
				if err != nil {
					return err
				}
				return s.Value.set(secret)
			}}
		}
	}
	from, given := l.origins[name]
	if !given {
		return nil
	}
	texts, err := value.texts(l.viper.Get(name))
	for _, text := range texts {
		if value.isPath && from.rank == rankFile {
			text = l.file.resolve(text)
		}
		err = cmp.Or(err, value.set(text))
	}
	if err != nil {
		return l.Fault(name, err)
	}
	return nil
}

// Fault puts a cause at the place that a setting came from.
func (l *Loaded) Fault(name string, cause error) error {
	if from, ok := l.origins[name]; ok && from.rank != rankFile {
		return &model.InputError{File: from.file, Cause: cause.Error()}
	}
	return &model.InputError{File: l.origins[name].file, Line: l.origins[name].line, Cause: name + ": " + cause.Error()}
}

package sitefile

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/yamldoc"
	"github.com/apscout/apscout/internal/formats/yamldoc/syntax"

	"github.com/apscout/apscout/model"
)

// rewrite returns text that holds the wanted document. It changes only the
// lines of the old YAML that must change, so comments, order and spacing stay.
// Each attempt is read back, and if it says anything else the next rewrites more.
func rewrite(old []byte, wanted Document, asJSON bool) []byte {
	before, root, _ := decode(old, wanted) // Each attempt is checked, however much of this was read.
	if reflect.DeepEqual(before, wanted) {
		return old
	}
	if json.Valid(old) || len(old) == 0 && asJSON {
		return []byte(jsonValue(wanted, "") + "\n")
	}
	lines := strings.Split(strings.TrimSuffix(string(old), "\n"), "\n")
	// The YAML parser counts these as line ends too, so its lines would not be ours.
	if root.Exists() && root.IsBlock() && root.Kind() == syntax.Mapping && !strings.ContainsAny(string(old), "\r\u0085\u2028\u2029") {
		end := documentEnd(lines, root.Line())
		for _, expand := range []bool{false, true} {
			s := splicer{slices.Clone(lines), root.Remark, expand}
			if text := joined(append(s.mapping(root, before, wanted, span{0, end}), lines[end:]...)); readsAs(text, wanted) {
				return text
			}
		}
	}
	comments := slices.DeleteFunc(lines, func(line string) bool { return !isComment(line) })
	if text := joined(append(comments, yamlMapping(wanted, 0)...)); readsAs(text, wanted) {
		return text
	}
	return []byte(jsonValue(wanted, "") + "\n")
}

// documentEnd is the index of the "..." or "---" that ends a document which starts on a line, or else the count of lines.
func documentEnd(lines []string, firstLine int) int {
	for i := firstLine; i < len(lines); i++ {
		if marked := strings.HasPrefix(lines[i], "...") || strings.HasPrefix(lines[i], "---"); marked && isGap(lines[i][len("..."):]) {
			return i
		}
	}
	return len(lines)
}

func joined(lines []string) []byte { return []byte(strings.Join(lines, "\n") + "\n") }

func readsAs(text []byte, wanted Document) bool {
	if _, err := model.ParseSite("", text); err != nil {
		return false
	}
	file, root := yamldoc.Parse(text)
	return says(root, "", false, wanted) && file.Fault() == nil
}

// A span is the lines from one index up to another.
type span struct{ from, to int }

type splicer struct {
	lines []string
	// remark gives the comment at the end of a line, numbered from 1.
	remark func(line int) string
	// expand writes aliases out, for when what they refer to has changed.
	expand bool
}

func isComment(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "#") }
func isGap(line string) bool     { return isComment(line) || strings.TrimSpace(line) == "" }

// bodies gives each entry's own lines, without the comments and blank lines before the next.
func (s splicer) bodies(starts []int, end int) []span {
	spans := make([]span, len(starts))
	for i, from := range slices.Backward(starts) {
		from = min(from, end)
		for end > from+1 && isGap(s.lines[end-1]) {
			end--
		}
		spans[i], end = span{from, end}, from
	}
	return spans
}

func (s splicer) mapping(node syntax.Node, before, wanted map[string]any, within span) (out []string) {
	var starts []int
	for name := range node.Pairs() {
		starts = append(starts, max(name.Line()-1, within.from))
	}
	indent, at, written := node.Indent(), within.from, map[string]bool{}
	children := slices.Collect(node.Children())
	for i, body := range s.bodies(starts, within.to) {
		name, value := children[2*i], children[2*i+1]
		out = append(out, s.lines[at:body.from]...)
		at = body.to
		key := keyOf(name.Resolved().Text())
		written[key] = true
		lines, ok := s.kept(value, before[key], wanted[key], body)
		if !ok {
			if wanted[key] != nil {
				lines = yamlEntry(key, wanted[key], indent)
			}
			lines = s.withComments(lines, body)
		}
		out = append(out, lines...)
	}
	for _, key := range sortedKeys(wanted) {
		// A key that is unchanged and not written here comes from a merge.
		if !written[key] && (s.expand || !reflect.DeepEqual(before[key], wanted[key])) {
			out = append(out, yamlEntry(key, wanted[key], indent)...)
		}
	}
	return append(out, s.lines[at:within.to]...)
}

// kept gives a value's lines where they can stay, or be edited from within.
func (s splicer) kept(node syntax.Node, before, wanted any, body span) ([]string, bool) {
	if reflect.DeepEqual(before, wanted) && (!s.expand || !node.HasAlias()) {
		return slices.Clone(s.lines[body.from:body.to]), true
	}
	if !node.IsBlock() {
		return nil, false
	}
	if oldList, ok := before.([]any); ok && node.Kind() == syntax.Sequence {
		items := slices.Collect(node.Children())
		if list, ok := wanted.([]any); ok && len(oldList) == len(items) {
			return s.sequence(items, oldList, list, body), true
		}
	}
	if oldMapping, ok := before.(map[string]any); ok && node.Kind() == syntax.Mapping {
		if mapping, ok := wanted.(map[string]any); ok && len(mapping) > 0 {
			return s.mapping(node, oldMapping, mapping, body), true
		}
	}
	return nil, false
}

func (s splicer) sequence(items []syntax.Node, before, wanted []any, within span) (out []string) {
	starts := make([]int, len(items))
	for i, item := range items {
		line := min(max(item.Line()-1, within.from), len(s.lines)-1)
		for line > within.from && !strings.HasPrefix(strings.TrimSpace(s.lines[line]), "-") {
			line--
		}
		starts[i] = line
	}
	indent := max(strings.IndexByte(s.lines[starts[0]], '-'), 0)
	becomes, at, next := match(before, wanted), within.from, 0
	add := func(upTo int) {
		for ; next < upTo; next++ {
			out = append(out, yamlItem(wanted[next], indent)...)
		}
	}
	for i, body := range s.bodies(starts, within.to) {
		j, stays := becomes[i]
		if stays && i > 0 {
			add(j) // Ahead of the comment that belongs to this item.
		}
		out = append(out, s.lines[at:body.from]...)
		at = body.to
		if !stays {
			out = append(out, s.withComments(nil, body)...)
			continue
		}
		add(j)
		out = append(out, s.item(items[i], before[i], wanted[j], body, indent)...)
		next = j + 1
	}
	add(len(wanted))
	return append(out, s.lines[at:within.to]...)
}

func (s splicer) item(node syntax.Node, before, wanted any, body span, indent int) []string {
	if reflect.DeepEqual(before, wanted) && !node.HasAlias() {
		return s.lines[body.from:body.to]
	}
	// The dash shares a line with the first key, which may go. So it is lifted and put back.
	first := s.lines[body.from]
	s.lines[body.from] = strings.Replace(first, "-", " ", 1)
	lines, ok := s.kept(node, before, wanted, body)
	s.lines[body.from] = first
	if i := slices.IndexFunc(lines, func(line string) bool { return !isGap(line) }); ok && i >= 0 && len(lines[i]) > indent {
		lines[i] = lines[i][:indent] + "-" + lines[i][indent+1:]
		return lines
	}
	return s.withComments(yamlItem(wanted, indent), body)
}

// withComments gives new lines the comments of those that they replace. A remark
// at the end of a line goes when its thing does.
func (s splicer) withComments(lines []string, body span) (out []string) {
	var remarks []string
	for i := body.from; i < body.to; i++ {
		if isComment(s.lines[i]) {
			out = append(out, s.lines[i])
		} else if remark := s.remark(i + 1); remark != "" {
			remarks = append(remarks, remark)
		}
	}
	if len(lines) > 0 && len(remarks) > 0 {
		lines[0] += " " + strings.Join(remarks, " ")
	}
	return append(out, lines...)
}

// match says which item of the new list each old item became, in rising order.
// Unchanged items are paired first, and then those between them that are most alike.
func match(before, wanted []any) map[int]int {
	places := map[string][]int{}
	for j, item := range wanted {
		text := flow(item, jsonText)
		places[text] = append(places[text], j)
	}
	becomes := map[int]int{}
	oldFrom, newFrom := 0, 0
	pairAlike := func(oldTo, newTo int) {
		for i, j := oldFrom, newFrom; i < oldTo && j < newTo; {
			// An item is passed over where its successor fits better.
			switch here := similarity(before[i], wanted[j]); {
			case i+1 < oldTo && similarity(before[i+1], wanted[j]) > here:
				i++
			case j+1 < newTo && similarity(before[i], wanted[j+1]) > here:
				j++
			case here < 0:
				i++
			default:
				becomes[i] = j
				i, j = i+1, j+1
			}
		}
	}
	for i, item := range before {
		for _, j := range places[flow(item, jsonText)] {
			if j >= newFrom {
				pairAlike(i, j)
				becomes[i] = j
				oldFrom, newFrom = i+1, j+1
				break
			}
		}
	}
	pairAlike(len(before), len(wanted))
	return becomes
}

// similarity counts the keys on which two items agree, with a name counting for much.
// It is negative for two that share nothing and are named differently.
func similarity(a, b any) (score int) {
	first, _ := a.(map[string]any)
	second, _ := b.(map[string]any)
	for key, value := range first {
		if !reflect.DeepEqual(value, second[key]) {
			continue
		}
		score++
		if key == "name" {
			score += 10
		}
	}
	if score == 0 && first["name"] != nil {
		return -1
	}
	return score
}

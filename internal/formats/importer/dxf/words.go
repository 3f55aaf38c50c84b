package dxf

import (
	"slices"
	"strings"
	"unicode"
)

// Words in names. One that starts with * may end a longer word, and one that ends in * may start one.
const (
	wallWords = "*wall *walls partition* prtn *wand *wände *waende mauer* mur murs muro muros muri muur muren *wanden cloison* pared paredes parede " +
		"parete pareti tabique* tramezz* alvenaria* *vägg *väggar *vagg *vegg *vegger *væg *vægge *seinä *seinät *ściana *ściany *sciana *sciany " +
		"stěn* sten steny zdi zdivo zid* fal falak perete pereti pereți duvar* dinding tường стен* стін* перегород* " +
		"*墙 *墙体 *墙线 *牆 *牆體 *壁 *間仕切* カベ ｶﾍﾞ *벽 *벽체 τοιχ* τοίχ* קיר* جدار جدران حوائط ผนัง*"
	// wallHints are in the names of walls, and of other things too.
	wallHints = "*wall* *wand* *wände* *muro* *vägg* *vegg* *ścian* *scian* *стен* *墙* *牆* *壁* *벽* *躯体* " +
		"shell envelope facade* façade* fassade* fachada* masonry brick* trockenbau* rohbau"
	glassWords = "glaz* window* *fenster* fenêtre* fenetre* vitrage* ventana* janela* finestr* okna окна *窗* *窓* 창호 창문"
	doorWords  = "*door* opening* *tür *türen *tuer *tueren port porte* porta portas puerta* deur* drzwi двер* *门* *門* *扉* *ドア* *建具* 문"
	fillWords  = "patt* hatch* schraff* fill *填充* *ハッチ*"
	// otherWords mark what is drawn about a wall, or is not on this storey.
	otherWords = fillWords + " anno* note* text* txt dim dims dimension* bemass* bemaß* cote* cota cotas iden tag tags label* nplt noplot " +
		"demo* abbruch stem foot* found* fndn retain* above below ovhd head* hidden hdln fnsh finish* tile* *wallpaper* insulation " +
		"elev elevation* sect section* ansicht* detail* detl title* border frame defpoints grid* axis axes achse* ejes cntr " +
		"light lights lighting lite *wallwash* *leuchte* lamp* socket* outlet* furn* *möbel* mobili* cabinet* case casework " +
		"размер* оси *轴* *軸* *标注* *標註* *寸法* *通り芯* *通芯* *壁芯* *基準線* *家具* *文字* *치수* *중심선* *가구*"
	// unlikelyWords are for things that are not walls, unless the name says walls too.
	unlikelyWords = "site road* park* prop* plot topo* tree* plnt roof* dach* ceil* clng decke* slab* beam* stair* strs trepp* ttlb " +
		"schnitt* fixture* equip* eqpm duct* pipe* hvac elec* cable* rack* shelf shelv* desk*"
	storeyWords = "l f fl floor level lvl ground first second third upper lower basement st nd rd th eg og ug dg rdc étage etage"
	// planWords and viewWords are in the titles of drawings: those seen from above, and the others.
	planWords = "plan floor level storey basement mezzanine grundriss *geschoss eg og ug étage etage rdc niveau planta piso pianta piano " +
		"plattegrond rzut план* этаж* *平面* *평면*"
	viewWords = "elevation* section detail roof site *ansicht schnitt façade facade coupe alzado fachada corte sección prospetto sezione " +
		"фасад разрез *立面* *断面* *剖面* *입면* *단면*"
)

// ownName is a layer's name without that of the linked drawing that it came from.
func ownName(name string) string { return name[strings.LastIndexAny(name, "$|")+1:] }

// wordsOf splits a name where it has no letter, before a capital in the middle of a word, and where its script changes.
func wordsOf(name string) []string {
	var spaced strings.Builder
	last := ' '
	for _, r := range ownName(name) {
		if unicode.IsUpper(r) && unicode.IsLower(last) || unicode.Is(unicode.Latin, r) != unicode.Is(unicode.Latin, last) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) })
}

// hasWord reports whether a name has a word from some lists.
func hasWord(name string, lists ...string) bool {
	parts := wordsOf(name)
	for _, list := range lists {
		for word := range strings.SplitSeq(list, " ") {
			stem, mayFollow := strings.CutPrefix(word, "*")
			stem, mayLead := strings.CutSuffix(stem, "*")
			if slices.ContainsFunc(parts, func(part string) bool {
				return part == stem || mayLead && strings.HasPrefix(part, stem) || mayFollow && strings.HasSuffix(part, stem) ||
					mayLead && mayFollow && strings.Contains(part, stem)
			}) {
				return true
			}
		}
	}
	return false
}

// A role is what a layer's name says that it holds.
type role int

const (
	unnamed role = iota
	wallRole
	hintRole // it may be walls
	glassRole
	fillRole // the fill of walls
	unlikelyRole
	otherRole
)

func roleOf(name string) role {
	saysWalls := hasWord(name, wallWords)
	// "Light partitions" are walls, and "wall lights" are not.
	lightweight := saysWalls && slices.Index(wordsOf(name), "light") == 0
	switch {
	case saysWalls && hasWord(name, fillWords):
		return fillRole
	case hasWord(name, otherWords) && !lightweight:
		return otherRole
	case saysWalls:
		return wallRole
	case hasWord(name, doorWords) && !hasWord(name, "indoor* outdoor*"):
		return otherRole
	case hasWord(name, glassWords):
		return glassRole
	case hasWord(name, wallHints):
		return hintRole
	case hasWord(name, unlikelyWords):
		return unlikelyRole
	}
	return unnamed
}

// wholeWallWords are the words for walls where they stand alone.
func wholeWallWords() string { return strings.ReplaceAll(" "+wallWords, " *", " ")[1:] }

package dxf

import (
	"strings"
	"testing"
)

func TestRolesOfLayerNames(t *testing.T) {
	for want, names := range map[role]string{
		wallRole: "A-WALL-FULL,plan$0$A-WALL,EXTWALL1,wallExt,Walls_Elevator,Insulated wall,Stair walls,Light partitions,AUSBAU - Trennwaende," +
			"Wand Schnitt,Mauerwerk,MURS PORTEURS,A_MURO,paredes,Ściany nośne,АР_Стены,外墙,WALL墙体,間仕切壁,A-벽체,Ytterväggar",
		hintRole:     "WALLEXT,Building Shell,Wandaussparung,Fassade,壁仕上",
		glassRole:    "A-GLAZ-CURT,Windows,Innenfenster",
		fillRole:     "A-WALL-PATT,Wand_Schraffur",
		unlikelyRole: "C-ROAD,A-CLNG,Treppen",
		otherRole:    "A-WALL-DEMO,S-STEM-WALL,Wall lights,E-WALLWASHER,Wandleuchten,Wallpaper,A-DOOR,Fassade-Bemassung,壁芯,门窗",
		unnamed:      "0,L1,Murals,Outdoor,PDF_Geometry,_0-1_",
	} {
		for name := range strings.SplitSeq(names, ",") {
			if got := roleOf(name); got != want {
				t.Errorf("%s has role %d, want %d", name, got, want)
			}
		}
	}
}

package sitefile

import "reflect"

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
			// With items to spare on one side, pass over one where its successor fits better.
			switch here, spare := likeness(before[i], wanted[j]), (oldTo-i)-(newTo-j); {
			case spare > 0 && likeness(before[i+1], wanted[j]) > here:
				i++
			case spare < 0 && likeness(before[i], wanted[j+1]) > here:
				j++
			case here == 0:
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
				becomes[i], oldFrom, newFrom = j, i+1, j+1
				break
			}
		}
	}
	pairAlike(len(before), len(wanted))
	return becomes
}

// likeness counts the keys on which two items agree, with a name counting for much.
func likeness(a, b any) (score int) {
	first, isMapping := a.(map[string]any)
	second, _ := b.(map[string]any)
	if !isMapping {
		return 1
	}
	for key, value := range first {
		if !reflect.DeepEqual(value, second[key]) {
			continue
		}
		if score++; key == "name" {
			score += 10
		}
	}
	return score
}

package bitset

// An Index lists, for each word, the sets that have members in it, in rising order.
type Index [][]Share

// A Share is one set's part of a word.
type Share struct {
	Bits uint64
	Set  int32
}

// NewIndex indexes the sets numbered 0 to n-1.
func NewIndex(words, n int, set func(i int) Sparse) Index {
	counts := make([]int, words)
	for i := range n {
		for _, e := range set(i) {
			counts[e.Word]++
		}
	}
	index := make(Index, words)
	for word, count := range counts {
		index[word] = make([]Share, 0, count)
	}
	for i := range n {
		for _, e := range set(i) {
			index[e.Word] = append(index[e.Word], Share{e.Bits, int32(i)})
		}
	}
	return index
}

// AppendHolding appends the numbers of the sets that hold a member.
func (x Index) AppendHolding(sets []int32, member int32) []int32 {
	for _, share := range x[member>>6] {
		if share.Bits>>(member&63)&1 != 0 {
			sets = append(sets, share.Set)
		}
	}
	return sets
}

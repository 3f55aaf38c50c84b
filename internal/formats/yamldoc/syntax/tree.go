// Package syntax parses YAML and JSON into a tree of 16 bytes a node, and counts
// the nodes before it builds any.
//
// go.yaml.in/yaml can do neither. It builds 170 bytes a node before its caller sees
// the first, which is 40 MB for a file that a router should edit. It stays the
// reference: a fuzz test holds that what it reads is read the same here.
package syntax

import (
	"cmp"
	"iter"
	"slices"
)

// A Kind is what a node is.
type Kind uint8

// The kinds of node.
const (
	Scalar Kind = iota
	Mapping
	Sequence
	Alias
)

// A Tree is a parsed document.
type Tree struct {
	text string
	// decoded holds the scalars that are not in the text as they read.
	decoded string
	// nodes has each collection followed by all that is in it.
	nodes   []node
	remarks []remark
}

type node struct {
	line int32
	// A scalar is the bytes from one offset to the other. A collection has its column
	// and the index after its last node. An alias has in "to" the index of its anchor.
	from, to int32
	kind     Kind
	flags    flags
}

type flags uint8

const (
	isNull flags = 1 << iota
	isMerge
	isBlock
	isDecoded
)

// A remark is a comment at the end of a line that holds something else.
type remark struct{ line, from, to int32 }

// A Node is one part of a tree. The zero Node is absent, and has no methods but [Node.Exists].
type Node struct {
	tree  *Tree
	index int32
}

func (n Node) node() *node { return &n.tree.nodes[n.index] }

// Exists reports whether n is part of a tree.
func (n Node) Exists() bool { return n.tree != nil }

// Kind says what the node is.
func (n Node) Kind() Kind { return n.node().kind }

// Line is where the node starts, from 1.
func (n Node) Line() int { return int(n.node().line) }

// IsNull reports whether the node is empty, or says null.
func (n Node) IsNull() bool { return n.node().flags&isNull != 0 }

// IsMerge reports whether the node is the key "<<".
func (n Node) IsMerge() bool { return n.node().flags&isMerge != 0 }

// IsBlock reports whether the node is a collection written by indentation, without brackets.
func (n Node) IsBlock() bool { return n.node().flags&isBlock != 0 }

// Indent is the column of a block's entries, from 0.
func (n Node) Indent() int { return int(n.node().from) }

// Resolved is what an alias stands for, and otherwise the node itself.
func (n Node) Resolved() Node {
	if n.Kind() == Alias {
		n.index = n.node().to
	}
	return n
}

// Text is a scalar's content, and empty for any other node.
func (n Node) Text() string {
	switch node := n.node(); {
	case node.kind != Scalar:
		return ""
	case node.flags&isDecoded != 0:
		return n.tree.decoded[node.from:node.to]
	default:
		return n.tree.text[node.from:node.to]
	}
}

// end is the index after the node and all that is in it.
func (n Node) end() int32 {
	if kind := n.Kind(); kind == Mapping || kind == Sequence {
		return n.node().to
	}
	return n.index + 1
}

// Children gives a sequence's items, or a mapping's keys and values in turn.
func (n Node) Children() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for child := (Node{n.tree, n.index + 1}); child.index < n.end() && yield(child); {
			child.index = child.end()
		}
	}
}

// Pairs gives a mapping's keys, each with its value.
func (n Node) Pairs() iter.Seq2[Node, Node] {
	return func(yield func(Node, Node) bool) {
		for key := (Node{n.tree, n.index + 1}); key.index < n.end(); {
			value := Node{n.tree, key.end()}
			if !yield(key, value) {
				return
			}
			key.index = value.end()
		}
	}
}

// HasAlias reports whether the node is an alias, or holds one at any depth.
func (n Node) HasAlias() bool {
	return slices.ContainsFunc(n.tree.nodes[n.index:n.end()], func(inner node) bool { return inner.kind == Alias })
}

// Remark gives the comment that ends a line of the node's document, after something else, or "".
func (n Node) Remark(line int) string {
	remarks := n.tree.remarks
	if i, ok := slices.BinarySearchFunc(remarks, line, func(r remark, line int) int { return cmp.Compare(int(r.line), line) }); ok {
		return n.tree.text[remarks[i].from:remarks[i].to]
	}
	return ""
}

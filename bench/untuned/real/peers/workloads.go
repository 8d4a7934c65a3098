// The twins of ../programs. The workload is the argument, and its size is read from standard input.
package main

import (
	"container/heap"
	"fmt"
	"os"
	"slices"
	"strings"
)

func next(seed int) int { return seed * 48271 % 2147483647 }

func text(n, rarity int, mark string) (lines []string) {
	for i, seed := 0, 1; i < n; i, seed = i+1, next(seed) {
		if seed%rarity == 0 {
			lines = append(lines, fmt.Sprintf("%s %d", mark, seed%97))
		} else {
			lines = append(lines, fmt.Sprintf("total = total + item%d", seed%50))
		}
	}
	return
}

func diff(n int) int {
	old, fresh := text(n, 7, "check"), text(n, 11, "print")
	table := make([][]int, n+1)
	for i := range table {
		table[i] = make([]int, n+1)
	}
	for i := n - 1; i >= 0; i-- {
		row, below := table[i], table[i+1]
		for j := n - 1; j >= 0; j-- {
			if old[i] == fresh[j] {
				row[j] = below[j+1] + 1
			} else {
				row[j] = max(below[j], row[j+1])
			}
		}
	}
	var patch []string
	for i, j := 0, 0; i < n || j < n; {
		switch {
		case i < n && j < n && old[i] == fresh[j]:
			i, j = i+1, j+1
		case j == n || i < n && table[i+1][j] >= table[i][j+1]:
			patch = append(patch, fmt.Sprintf("%d - %s", i+1, old[i]))
			i++
		default:
			patch = append(patch, fmt.Sprintf("%d + %s", j+1, fresh[j]))
			j++
		}
	}
	return len(strings.Join(patch, "\n"))
}

type tree struct {
	weight, symbol int
	left, right    *tree
}

type forest []*tree

func (f forest) Len() int           { return len(f) }
func (f forest) Less(i, j int) bool { return f[i].weight < f[j].weight }
func (f forest) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *forest) Push(t any)        { *f = append(*f, t.(*tree)) }
func (f *forest) Pop() any          { last := (*f)[len(*f)-1]; *f = (*f)[:len(*f)-1]; return last }

func assign(codes [][]bool, t *tree, path []bool) {
	if t.left == nil {
		codes[t.symbol] = slices.Clone(path)
		return
	}
	assign(codes, t.left, append(path, false))
	assign(codes, t.right, append(path, true))
}

func huffman(n int) int {
	bytes, counts := make([]int, n), make([]int, 256)
	for i, seed := 0, 1; i < n; i, seed = i+1, next(seed) {
		bytes[i] = seed % 16 * (seed / 16 % 16)
	}
	for _, b := range bytes {
		counts[b]++
	}
	queue := &forest{}
	for b, count := range counts {
		heap.Push(queue, &tree{weight: count, symbol: b})
	}
	for queue.Len() > 1 {
		least, other := heap.Pop(queue).(*tree), heap.Pop(queue).(*tree)
		heap.Push(queue, &tree{weight: least.weight + other.weight, left: least, right: other})
	}
	root, codes := (*queue)[0], make([][]bool, 256)
	assign(codes, root, nil)
	var bits []bool
	for _, b := range bytes {
		bits = append(bits, codes[b]...)
	}
	sum, at := 0, root
	for _, bit := range bits {
		if bit {
			at = at.right
		} else {
			at = at.left
		}
		if at.left == nil {
			sum, at = (sum*31+at.symbol)%1000000007, root
		}
	}
	return len(bits) + sum
}

type cell struct{ x, y int }

func life(n int) (total int) {
	cells := []cell{{1, 0}, {2, 0}, {0, 1}, {1, 1}, {1, 2}}
	for range n {
		counts := map[cell]int{}
		for _, c := range cells {
			for dx := -1; dx <= 1; dx++ {
				for dy := -1; dy <= 1; dy++ {
					weight := 2
					if dx == 0 && dy == 0 {
						weight = 1
					}
					counts[cell{c.x + dx, c.y + dy}] += weight
				}
			}
		}
		cells = nil
		for c, weight := range counts {
			if weight >= 5 && weight <= 7 {
				cells = append(cells, c)
			}
		}
		total += len(cells)
	}
	return
}

func main() {
	var n int
	fmt.Scan(&n)
	workloads := map[string]func(int) int{"diff": diff, "huffman": huffman, "life": life}
	fmt.Println(workloads[os.Args[1]](n))
}

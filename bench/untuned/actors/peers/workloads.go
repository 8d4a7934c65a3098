// The workloads of ../programs in Go: workloads NAME, with n on standard input.
package main

import (
	"fmt"
	"os"
	"slices"
)

func draw(seed int) int { return seed * 16807 % 2147483647 }

func gather(from chan int, count int) (total int) {
	for range count {
		total += <-from
	}
	return
}

func chameneos(n int) int {
	const (
		meet = iota
		change
		leave
	)
	type message struct {
		kind, colour int
		from         chan message
	}
	mall, census := make(chan message, 50), make(chan [2]int, 50)
	go func() {
		for range n {
			first, second := <-mall, <-mall
			second.from <- first
		}
		for m := range mall {
			m.from <- message{kind: leave}
		}
	}()
	for i := range 50 {
		go func() {
			self, colour := make(chan message, 1), i%3
			for met := 0; ; met++ {
				mall <- message{meet, colour, self}
				switch m := <-self; m.kind {
				case meet:
					colour = (6 - colour - m.colour) % 3
					m.from <- message{change, colour, nil}
				case change:
					colour = m.colour
				case leave:
					census <- [2]int{colour, met}
					return
				}
			}
		}()
	}
	colours, meetings := 0, 0
	for range 50 {
		entry := <-census
		colours += entry[0]
		meetings += entry[1]
	}
	return 3*meetings + colours%3
}

func big(n int) int {
	type message struct {
		ping bool
		who  int
	}
	var all [120]chan message
	for id := range all {
		all[id] = make(chan message, 128)
		all[id] <- message{}
	}
	sink := make(chan int, 120)
	for id, self := range all {
		go func() {
			left, seed, sum := n, id+1, 0
			for m := range self {
				switch {
				case m.ping:
					all[m.who] <- message{false, id}
				case left == 0:
					sink <- sum + m.who
				default:
					left, seed, sum = left-1, draw(seed), sum+m.who
					all[seed%120] <- message{true, id}
				}
			}
		}()
	}
	return gather(sink, 120)
}

func bank(n int) (sum int) {
	type request struct {
		amount int
		payee  chan request
		reply  chan int
	}
	var all [1000]chan request
	for i := range all {
		all[i] = make(chan request, 16)
		go func() {
			balance, reply := 1000000000, make(chan int, 1)
			for r := range all[i] {
				if r.payee != nil {
					r.payee <- request{r.amount, nil, reply}
					<-reply
					balance -= r.amount
				} else {
					balance += r.amount
				}
				r.reply <- balance
			}
		}()
	}
	teller, pending, s := make(chan int, 200), 0, 1
	for range n {
		if pending == 200 {
			<-teller
			pending--
		}
		s = draw(s)
		from := s % 800
		all[from] <- request{s % 997, all[from+1+s/800%(999-from)], teller}
		pending++
	}
	gather(teller, pending)
	for i, account := range all {
		account <- request{0, nil, teller}
		sum += (i + 1) * <-teller
	}
	return
}

func sortedlist(n int) int {
	type link struct {
		value int
		next  *link
	}
	type request struct {
		insert bool
		value  int
		reply  chan bool
	}
	keeper, master := make(chan request, 20), make(chan int, 20)
	go func() {
		var list *link
		for r := range keeper {
			at := &list
			for *at != nil && (*at).value < r.value {
				at = &(*at).next
			}
			if r.insert {
				*at = &link{r.value, *at}
			}
			r.reply <- !r.insert && *at != nil && (*at).value == r.value
		}
	}()
	for id := range 20 {
		go func() {
			reply, s, sum := make(chan bool, 1), id+1, 0
			for range n {
				s = draw(s)
				x := s/10%500*20 + id
				keeper <- request{s%10 == 0, x, reply}
				if <-reply {
					sum += x
				}
			}
			master <- sum
		}()
	}
	return gather(master, 20)
}

func node(size, seed int, parent chan int) {
	for range 1 + seed%400 {
		seed = draw(seed)
	}
	self, children, own := make(chan int, 2), 0, seed%1000
	for left := size - 1; left > 0; children++ {
		seed = draw(seed)
		share := 1 + seed%left
		go node(share, seed/3+1, self)
		left -= share
	}
	parent <- own + gather(self, children)
}

func cobweb(n int) int {
	root := make(chan int)
	go node(n, 1, root)
	return <-root
}

func relax(above, row, below []float64, first int) {
	for j := first; j < len(row)-1; j += 2 {
		// The conversions forbid a fused multiply-add, which would round differently.
		row[j] = float64(0.3125*(above[j]+below[j]+row[j-1]+row[j+1])) - float64(0.25*row[j])
	}
}

func sor(n int) int {
	var north, south [8]chan []float64
	for id := range 8 {
		north[id], south[id] = make(chan []float64, 2), make(chan []float64, 2)
	}
	master := make(chan int, 8)
	for id := range 8 {
		go func() {
			rows := make([][]float64, n+2)
			for i := range n {
				rows[i+1] = make([]float64, 8*n)
				for j := range 8 * n {
					rows[i+1][j] = float64(((id*n+i)*31 + j*j) % 101)
				}
			}
			for k := range 200 {
				south[(id+7)%8] <- slices.Clone(rows[1])
				north[(id+1)%8] <- slices.Clone(rows[n])
				rows[0], rows[n+1] = <-north[id], <-south[id]
				for i := range n {
					relax(rows[i], rows[i+1], rows[i+2], 1+(id*n+i+k)%2)
				}
			}
			sum := 0.0
			for _, row := range rows[1 : n+1] {
				for _, x := range row {
					sum += x
				}
			}
			master <- int(sum * 1e3)
		}()
	}
	return gather(master, 8)
}

func main() {
	var n int
	fmt.Scan(&n)
	workloads := map[string]func(int) int{
		"chameneos": chameneos, "big": big, "bank": bank, "sortedlist": sortedlist, "cobweb": cobweb, "sor": sor,
	}
	fmt.Println(workloads[os.Args[1]](n))
}

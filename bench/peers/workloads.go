// The message workloads of ../programs in Go: workloads NAME, with n on standard input.
package main

import (
	"fmt"
	"os"
)

func ring(n int) int {
	done, first := make(chan int), make(chan int, 1)
	self := first
	for id := 1; id <= 503; id++ {
		next := first
		if id < 503 {
			next = make(chan int, 1)
		}
		go func(id int, self, next chan int) {
			for hops := <-self; hops > 0; hops = <-self {
				next <- hops - 1
			}
			done <- id
		}(id, self, next)
		self = next
	}
	first <- n
	return <-done
}

func calls(n int) int {
	type request struct {
		k     int
		reply chan int
	}
	counter, reply := make(chan request, 1), make(chan int, 1)
	go func() {
		total := 0
		for r := range counter {
			total += r.k
			r.reply <- total
		}
	}()
	for ; n > 0; n-- {
		counter <- request{n % 7, reply}
		<-reply
	}
	counter <- request{0, reply}
	return <-reply
}

func sum(self chan int, left int) (total int) {
	for ; left > 0; left-- {
		total += <-self
	}
	return
}

func fanin(n int) int {
	sink := make(chan int, 4096)
	for p := 0; p < 100; p++ {
		go func() {
			for k := n; k > 0; k-- {
				sink <- k
			}
		}()
	}
	return sum(sink, 100*n)
}

func tree(first, size int, parent chan int) {
	if size == 1 {
		parent <- first
		return
	}
	mine := make(chan int, 10)
	for i := 0; i < 10; i++ {
		go tree(first+i*size/10, size/10, mine)
	}
	parent <- sum(mine, 10)
}

func spawn(n int) int {
	root := make(chan int, 1)
	tree(0, n, root)
	return <-root
}

func sieve(n int) (count int) {
	self := make(chan int, 256)
	go func(out chan int) {
		for i := 2; i <= n; i++ {
			out <- i
		}
		out <- 0
	}(self)
	for prime := <-self; prime != 0; prime = <-self {
		next := make(chan int, 256)
		go func(in chan int, prime int, out chan int) {
			for k := <-in; k != 0; k = <-in {
				if k%prime != 0 {
					out <- k
				}
			}
			out <- 0
		}(self, prime, next)
		self = next
		count++
	}
	return
}

func idle(n int) int {
	last := make(chan int)
	next := last
	for ; n > 0; n-- {
		self := make(chan int)
		go func(self, next chan int) { next <- 1 + <-self }(self, next)
		next = self
	}
	next <- 0
	return <-last
}

func philosophers(n int) int {
	type fork struct {
		take chan chan int
		drop chan struct{}
	}
	var forks [20]fork
	for i := range forks {
		forks[i] = fork{make(chan chan int, 2), make(chan struct{}, 1)}
		go func(f fork) {
			for uses := 0; ; uses++ {
				<-f.take <- uses
				<-f.drop
			}
		}(forks[i])
	}
	done := make(chan int, 20)
	dine := func(first, second fork) {
		reply, total := make(chan int, 1), 0
		for meals := n; meals > 0; meals-- {
			first.take <- reply
			total += <-reply
			second.take <- reply
			total += <-reply
			first.drop <- struct{}{}
			second.drop <- struct{}{}
		}
		done <- total
	}
	for i := 0; i < 19; i++ {
		go dine(forks[i], forks[i+1])
	}
	go dine(forks[0], forks[19])
	return sum(done, 20)
}

func buffer(n int) int {
	type request struct {
		put   bool
		k     int
		reply chan int
	}
	self, done := make(chan request, 80), make(chan int, 40)
	go func() {
		var items []int
		var blocked, waiting []chan int
		for r := range self {
			if r.put {
				items = append(items, r.k)
				if len(items) <= 50 {
					r.reply <- 0
				} else {
					blocked = append(blocked, r.reply)
				}
			} else {
				waiting = append(waiting, r.reply)
			}
			if len(items) > 0 && len(waiting) > 0 {
				waiting[0] <- items[0]
				items, waiting = items[1:], waiting[1:]
				if len(blocked) > 0 {
					blocked[0] <- 0
					blocked = blocked[1:]
				}
			}
		}
	}()
	client := func(put bool) (total int) {
		reply := make(chan int, 1)
		for k := n; k > 0; k-- {
			self <- request{put, k, reply}
			total += <-reply
		}
		return
	}
	for i := 0; i < 40; i++ {
		go client(true)
		go func() { done <- client(false) }()
	}
	return sum(done, 40)
}

func safe(board, column int) bool {
	for distance := 1; board != 0; board, distance = board/16, distance+1 {
		if c := board % 16; c == column || c == column-distance || c == column+distance {
			return false
		}
	}
	return true
}

func search(n, board, row int) (total int) {
	if row == n {
		return 1
	}
	if row >= 3 {
		for column := n; column > 0; column-- {
			if safe(board, column) {
				total += search(n, board*16+column, row+1)
			}
		}
		return
	}
	mine, started := make(chan int, n), 0
	for column := n; column > 0; column-- {
		if safe(board, column) {
			go func(board int) { mine <- search(n, board, row+1) }(board*16 + column)
			started++
		}
	}
	return sum(mine, started)
}

func queens(n int) int { return search(n, 0, 0) }

func ping(n int) int {
	type message struct {
		pong bool
		from int
	}
	var members [8]chan message
	for id := range members {
		members[id] = make(chan message, 8)
	}
	done := make(chan int, 8)
	for id := range members {
		go func(id int) {
			seed, left, total := id+1, n, 0
			members[seed%8] <- message{false, id}
			for m := range members[id] {
				if !m.pong {
					members[m.from] <- message{true, id}
					continue
				}
				seed, left, total = seed*75%65537, left-1, total+m.from
				if left == 0 {
					done <- total
				} else {
					members[seed%8] <- message{false, id}
				}
			}
		}(id)
	}
	return sum(done, 8)
}

func broker(n int) int {
	type request struct {
		topic, k          int
		subscriber, reply chan int // A request without a subscriber publishes k.
	}
	self, done, reply := make(chan request, 16), make(chan int, 16), make(chan int, 1)
	go func() {
		var subscriptions []request
		for r := range self {
			count := 0
			if r.subscriber != nil {
				subscriptions = append(subscriptions, r)
			} else {
				for _, s := range subscriptions {
					if s.topic == r.topic {
						s.subscriber <- r.k
						count++
					}
				}
			}
			r.reply <- count
		}
	}()
	for i := 16; i > 0; i-- {
		subscriber := make(chan int, 256)
		go func() { done <- sum(subscriber, 10*n) }()
		self <- request{i % 4, 0, subscriber, reply}
		<-reply
	}
	for i := 0; i < 10; i++ {
		go func() {
			reply := make(chan int, 1)
			for k := 4 * n; k > 0; k-- {
				self <- request{k % 4, k, nil, reply}
				<-reply
			}
		}()
	}
	return sum(done, 16)
}

type insert struct {
	key, depth int
	reply      chan int
}

func leaf() chan insert {
	self := make(chan insert, 1)
	go func() {
		first := <-self
		left, right := leaf(), leaf()
		first.reply <- first.depth
		for m := range self {
			switch deeper := (insert{m.key, m.depth + 1, m.reply}); {
			case m.key < first.key:
				left <- deeper
			case m.key > first.key:
				right <- deeper
			default:
				m.reply <- m.depth
			}
		}
	}()
	return self
}

func searchTree(n int) (total int) {
	root, reply := leaf(), make(chan int, 1)
	for seed := 1; n > 0; n, seed = n-1, seed*75%65537 {
		root <- insert{seed % 10000, 0, reply}
		total += <-reply
	}
	return
}

func main() {
	workloads := map[string]func(int) int{
		"ring": ring, "calls": calls, "fanin": fanin, "spawn": spawn, "sieve": sieve, "idle": idle,
		"philosophers": philosophers, "buffer": buffer, "queens": queens, "ping": ping,
		"broker": broker, "tree": searchTree,
	}
	var n int
	fmt.Scan(&n)
	fmt.Println(workloads[os.Args[1]](n))
}

package main

import (
	"bufio"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

// ownStatistic is a user's program that counts the arcs to higher-numbered nodes. With
// the arguments "crash N" it exits at its Nth graph. With "stall N FILE" it waits at that
// graph for as long as the file exists. With "add N" it adds N to every count.
func ownStatistic() {
	lines := bufio.NewScanner(os.Stdin)
	lines.Buffer(nil, 1<<24)
	lines.Scan()
	lines.Scan()
	for count := 1; lines.Scan(); count++ {
		if len(os.Args) > 2 && os.Args[1] != "add" && os.Args[2] == strconv.Itoa(count) {
			if os.Args[1] == "crash" {
				fmt.Fprintln(os.Stderr, "division by zero")
				os.Exit(1)
			}
			for _, err := os.Stat(os.Args[3]); err == nil; _, err = os.Stat(os.Args[3]) {
				time.Sleep(5 * time.Millisecond)
			}
		}
		numbers := strings.Fields(lines.Text())
		forward := 0
		if len(os.Args) > 2 && os.Args[1] == "add" {
			forward, _ = strconv.Atoi(os.Args[2])
		}
		for i := 1; i < len(numbers); i += 2 {
			u, _ := strconv.Atoi(numbers[i])
			if v, _ := strconv.Atoi(numbers[i+1]); u < v {
				forward++
			}
		}
		fmt.Printf("%s forward=%d\n", numbers[0], forward)
	}
}

package main

import (
	"strings"
	"testing"
	"time"
)

func TestProgressShowsTheStageAndTheTimeAndClearsItsLine(t *testing.T) {
	var screen strings.Builder
	p := &progress{errors: &screen, output: &screen, began: time.Now(), width: func() int { return 40 }}
	p.update("planning", 0, 0)
	p.draw(p.began.Add(3 * time.Second))
	p.update("a long stage in \x1b", 1, 4)
	p.since = p.began
	p.draw(p.began.Add(10 * time.Second))
	_, _ = p.Write([]byte("verdict"))
	p.draw(p.began.Add(11 * time.Second))
	if want := "\r3s planning\r10s a long stage in \\x1b (25%, about 30\r" + strings.Repeat(" ", 39) + "\rverdict"; screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}

func TestALogGetsWholeLinesOfProgress(t *testing.T) {
	var log strings.Builder
	p := &progress{errors: &log, began: time.Now()}
	p.update("simulating", 1, 4)
	p.since = p.began
	p.draw(p.began.Add(time.Minute))
	if p.finish(); log.String() != "shopsim: 1m0s simulating (25%, about 3m0s left)\n" {
		t.Errorf("got %q", log.String())
	}
}

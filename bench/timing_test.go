package main

import "testing"

func TestRepeatAdaptsToTheLengthOfARun(t *testing.T) {
	for _, c := range []struct {
		name  string
		times []float64
		want  timing
	}{
		{"a long run stands alone", []float64{20}, timing{20, 20, 20, 1}},
		{"a middling one is made three times", []float64{3, 1, 2}, timing{2, 1, 3, 3}},
		{"a short one is warmed up", []float64{0.4, 0.15, 0.11, 0.13, 0.12, 0.14}, timing{0.13, 0.12, 0.14, 5}},
	} {
		got, err := new(suite).repeat(func() (seconds float64, _ error) {
			seconds, c.times = c.times[0], c.times[1:]
			return seconds, nil
		})
		if err != nil || got != c.want || len(c.times) > 0 {
			t.Errorf("%s: got %+v, %v with %d runs unused", c.name, got, err, len(c.times))
		}
	}
}

package main

import (
	"context"
	"testing"
	"time"
)

func everyPeer(s *suite) []peer {
	peers := []peer{s.pythonPeer("CVXOPT", "coneqp", "coneqp"), s.pythonPeer(dykstra, "dykstra", atTolerance)}
	for _, program := range sdpPrograms {
		for _, f := range formulations {
			peers = append(peers, s.sdpPeer(program, f))
		}
	}
	return peers
}

// tryPeers runs every peer that is installed, and demands the given outcome.
func tryPeers(t *testing.T, limit time.Duration, order int, failure string) {
	s := &suite{options: options{true, limit}, ctx: context.Background(), scratch: t.TempDir(), threads: 1, section: new(section)}
	c, err := s.newContest(randomSymmetric(order))
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range everyPeer(s) {
		t.Run(p.name+" "+p.variant, func(t *testing.T) {
			r, err := s.judgePeer(p, c)
			if r.Failure == missing {
				t.Skip(missing)
			}
			if err != nil || r.Failure != failure {
				t.Errorf("got %+v, %v", r, err)
			}
		})
	}
}

func TestEveryFormulationFindsTheProjection(t *testing.T) { tryPeers(t, time.Minute, 6, "") }
func TestPeersAreStoppedAtTheLimit(t *testing.T)          { tryPeers(t, time.Nanosecond, 60, timedOut) }

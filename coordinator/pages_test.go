package coordinator

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/nullswarm/nullswarm/protocol"
)

// wide returns a study whose jobs have surveys of the given numbers of columns.
func wide(columns ...int) *state {
	s := new(state)
	for i, count := range columns {
		survey := &protocol.Survey{Thin: 1}
		for k := range count {
			survey.Columns = append(survey.Columns, protocol.Column{Name: fmt.Sprintf("mine.statistic_%05d", k)})
		}
		job := protocol.Job{ID: fmt.Sprintf("%016x", i), Chains: 20, Samples: 20}
		s.submit(&protocol.Submit{Study: id("s"), Jobs: []protocol.Submission{{Job: job, Survey: survey}}})
	}
	return s
}

func mustFit[A any](t *testing.T, answer *A) {
	t.Helper()
	if size := protocol.SizeOf(&protocol.Reply[A]{Answer: answer}); size > protocol.MaxMessageSize {
		t.Fatalf("a %T of %d bytes", answer, size)
	}
}

func TestWideSurveysComeInNewsThatFit(t *testing.T) {
	st, told := wide(4000, 9500, 4000, 10).studies[0], 0
	for news := (&protocol.News{More: true}); news.More; {
		news = st.news(news.Revision)
		mustFit(t, news)
		told += len(news.Jobs)
	}
	if told != 4 {
		t.Errorf("%d jobs were told of", told)
	}
}

func TestWideLeasesComeInGrantsThatFit(t *testing.T) {
	s := wide(4000, 9500)
	ask := protocol.Ask{Profile: protocol.Profile{Worker: "w"}, FreeCores: 100, FreeMemory: 1 << 40}
	for granted := 0; granted < 40; {
		p := newPlan(s)
		if p.serve(&ask) == 0 {
			t.Fatalf("only %d leases are granted", granted)
		}
		leases := s.apply(&command{Grant: p.assignments}).leases
		mustFit(t, &protocol.Grant{Leases: leases})
		granted += len(leases)
	}
}

func TestAStatusFitsAndCountsWhatItOmits(t *testing.T) {
	for _, studies := range []int{1000, 4000} {
		s := new(state)
		for i := range studies {
			job := protocol.Job{ID: id("a"), Title: strings.Repeat("long ", 1000), Chains: 1, Samples: 1}
			s.submit(&protocol.Submit{Study: fmt.Sprintf("%016x", i), Jobs: []protocol.Submission{{Job: job}}})
		}
		l := &leader{Coordinator: &Coordinator{options: Options{StoreLimit: 1 << 30}}, crew: newCrew()}
		var status protocol.Status
		l.describeStudies(s, "", &status)
		mustFit(t, &status)
		jobs := 0
		for _, st := range status.Studies {
			jobs += len(st.Jobs)
		}
		if len(status.Studies) < 1000 || len(status.Studies)+status.OmittedStudies != studies || jobs+status.Omitted != studies {
			t.Errorf("of %d: %d studies and %d jobs, with %d and %d omitted",
				studies, len(status.Studies), jobs, status.OmittedStudies, status.Omitted)
		}
	}
}

func TestAListingThatLacksANeededBlobDoesNotEndangerIt(t *testing.T) {
	s := crowded(t, 1)
	orphan := protocol.Output{Task: protocol.Task{Study: id("s"), Job: id("a")}, Epoch: 99, Kind: "segment"}.Name()
	if got := s.garbage([]string{orphan}); !slices.Equal(got, []string{orphan}) {
		t.Errorf("the sweep would remove %q", got)
	}
}

package monitor

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
)

func newRegistry(read func() Snapshot) *prometheus.Registry {
	r := prometheus.NewRegistry()
	r.MustRegister(
		collector(read),
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
	)
	return r
}

// A collector takes one reading for each scrape.
type collector func() Snapshot

// Describe implements prometheus.Collector.
func (collector) Describe(chan<- *prometheus.Desc) {}

// Collect implements prometheus.Collector.
func (read collector) Collect(metrics chan<- prometheus.Metric) {
	add := func(kind prometheus.ValueType, name string, value float64, help string) {
		desc := prometheus.NewDesc("nullswarm_"+name, help, nil, nil)
		metrics <- prometheus.MustNewConstMetric(desc, kind, value)
	}
	const gauge, counter = prometheus.GaugeValue, prometheus.CounterValue
	r := read()
	indicator := map[bool]float64{true: 1}
	add(gauge, "ready", indicator[r.NotReady == nil],
		"1 if this coordinator knows a leader and has caught up with the store.")
	add(gauge, "leading", indicator[r.Leading], "1 on the leader.")
	add(counter, "commits_total", float64(r.Commits),
		"Commits of progress applied by this process.")
	add(counter, "dropped_messages_total", float64(r.Dropped), "Malformed messages dropped.")
	add(gauge, "studies", float64(r.Studies), "Studies in the cluster.")
	add(gauge, "leases", float64(r.Leases), "Chains and pilots that are leased.")
	add(gauge, "waiting_tasks", float64(r.Waiting), "Chains and pilots that wait for a worker.")
	add(gauge, "log_entries", float64(r.LogEntries), "Entries that the Raft log holds.")
	add(gauge, "store_limit_bytes", float64(r.StoreLimit), "The size at which the store is full.")
	if r.Leading {
		add(gauge, "workers", float64(r.Workers), "Workers heard from lately.")
		add(gauge, "store_bytes", float64(r.StoreBytes), "Bytes in the store.")
	}
}

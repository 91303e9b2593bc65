package protocol

// An Obstacle is a coordinator's reason why the cluster cannot serve its callers.
type Obstacle struct {
	Reason string `msgpack:"reason"` // the cause and the remedy, for people
	// Final is set if waiting cannot help until somebody changes the set-up.
	Final bool `msgpack:"final"`
}

// ObstacleCall is asked by a caller that has waited long. Every coordinator that
// knows an obstacle answers it, whether or not it leads. The others stay silent.
func ObstacleCall(role Role) Endpoint[Done, Obstacle] {
	return Endpoint[Done, Obstacle]{role, "obstacle"}
}

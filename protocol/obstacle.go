package protocol

// An Obstacle is a coordinator's reason why the cluster cannot serve its callers.
type Obstacle struct {
	Reason string `msgpack:"reason"` // the cause and the remedy, for display
	// Final is set if waiting cannot help until somebody changes the set-up.
	Final bool `msgpack:"final"`
}

// ObstacleCall returns the endpoint that a caller asks after a long wait. Every coordinator
// that knows of an obstacle answers, whether or not it leads. The others do not reply.
func ObstacleCall(role Role) Endpoint[Done, Obstacle] {
	return Endpoint[Done, Obstacle]{role, "obstacle"}
}

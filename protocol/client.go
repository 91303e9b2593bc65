package protocol

// Done is an empty answer.
type Done struct{}

// A Submit creates a study if none has that ID, and adds jobs to it. For a job that
// already exists, it raises the number of samples and clears any failure. A study must
// exist before its inputs are stored, or the coordinator removes them.
type Submit struct {
	Study    string       `msgpack:"study"`
	Manifest Ref          `msgpack:"manifest"` // lets another client fetch the study
	Jobs     []Submission `msgpack:"jobs"`
}

// A Submission is a job, with its survey if an earlier run made one.
type Submission struct {
	Job    Job     `msgpack:"job"`
	Survey *Survey `msgpack:"survey"`
}

// Holdings list the samples that a client has safely on disk. The store releases them,
// and each chain continues from there, going back if necessary.
type Holdings struct {
	Study  string    `msgpack:"study"`
	Chains []Holding `msgpack:"chains"`
}

// A Holding covers the first Count samples of one chain.
type Holding struct {
	Job   string `msgpack:"job"`
	Chain int    `msgpack:"chain"`
	Count int64  `msgpack:"count"`
	// Checkpoint, if the client has one, avoids recomputing the chain from its start.
	Checkpoint Checkpoint `msgpack:"checkpoint"`
	// Damaged names a segment that failed its digest. It is computed again, and
	// nothing is released.
	Damaged string `msgpack:"damaged,omitempty"`
}

// A Watch asks what has changed in a study since a revision. If nothing has, the
// coordinator waits briefly for a change before it answers.
type Watch struct {
	Study string `msgpack:"study"`
	After uint64 `msgpack:"after"`
}

// News answers a Watch.
type News struct {
	Revision uint64        `msgpack:"revision"` // the After of the next Watch
	More     bool          `msgpack:"more"`     // later revisions did not fit
	Manifest Ref           `msgpack:"manifest"`
	Jobs     []JobNews     `msgpack:"jobs"`
	Segments []SegmentNews `msgpack:"segments"`
	Progress Progress      `msgpack:"progress"`
}

// JobNews is a change in a job as a whole.
type JobNews struct {
	Job     string  `msgpack:"job"`
	Survey  *Survey `msgpack:"survey"`
	Failure string  `msgpack:"failure"`
	// WantsInput is set if the remedy for the failure is to store the inputs and submit again.
	WantsInput bool `msgpack:"wants_input"`
}

// SegmentNews announces a committed segment.
type SegmentNews struct {
	Job   string `msgpack:"job"`
	Chain int    `msgpack:"chain"`
	Span  Span   `msgpack:"span"`
	// Checkpoint is set if the segment is the chain's last, and a checkpoint was kept.
	Checkpoint Checkpoint `msgpack:"checkpoint"`
}

// A Phase is the state of a study or of a job.
type Phase string

// The phases.
const (
	PhasePilot     Phase = "pilot"
	PhaseRunning   Phase = "running"
	PhasePaused    Phase = "paused"
	PhaseCancelled Phase = "cancelled"
	PhaseFailed    Phase = "failed"
	PhaseDone      Phase = "done"
)

// Progress tells how far a study has come. Steps cover the jobs whose pilots have ended.
type Progress struct {
	Phase        Phase   `msgpack:"phase" json:"phase"`
	Pilots       int     `msgpack:"pilots" json:"pilots_left"`
	PilotSteps   float64 `msgpack:"pilot_steps" json:"pilot_steps"`
	Samples      int64   `msgpack:"samples" json:"samples"`
	TotalSamples int64   `msgpack:"total_samples" json:"total_samples"`
	Steps        float64 `msgpack:"steps" json:"steps"`
	TotalSteps   float64 `msgpack:"total_steps" json:"total_steps"`
	// Hindrance says what is blocking or slowing the study, and gives the remedy.
	Hindrance string `msgpack:"hindrance" json:"hindrance,omitempty"`
	// Stalled is set if the study cannot continue until a setting changes.
	Stalled bool `msgpack:"stalled,omitempty" json:"stalled,omitempty"`
}

// An Action is something that a user does to a study.
type Action string

// The actions. Cancel is final, and keeps the finished work. Delete also frees its storage.
const (
	Pause  Action = "pause"
	Resume Action = "resume"
	Cancel Action = "cancel"
	Delete Action = "delete"
)

// A Control applies an action.
type Control struct {
	Study  string `msgpack:"study"`
	Action Action `msgpack:"action"`
}

// A StatusQuery asks for the state of the cluster, and of one study or of all.
type StatusQuery struct {
	Study string `msgpack:"study"`
}

// Status answers a StatusQuery.
type Status struct {
	Leader       string         `msgpack:"leader" json:"leader"`
	Coordinators []string       `msgpack:"coordinators" json:"coordinators"`
	StoreBytes   int64          `msgpack:"store_bytes" json:"store_bytes"`
	StoreLimit   int64          `msgpack:"store_limit" json:"store_limit"`
	Workers      []WorkerStatus `msgpack:"workers" json:"workers"`
	Studies      []StudyStatus  `msgpack:"studies" json:"studies"`
	// Features are the leader's. A leader of the first release gives none.
	Features []string `msgpack:"features,omitempty" json:"features,omitempty"`
	// Omitted counts the jobs and workers that did not fit in the message.
	Omitted int `msgpack:"omitted" json:"omitted"`
	// OmittedStudies counts the studies that did not fit. They are the newest ones.
	OmittedStudies int `msgpack:"omitted_studies,omitempty" json:"omitted_studies,omitempty"`
}

// WorkerStatus describes a worker that has contacted the leader recently.
type WorkerStatus struct {
	Name   string `msgpack:"name" json:"name"`
	Cores  int    `msgpack:"cores" json:"cores"`
	Memory int64  `msgpack:"memory" json:"memory"`
	Leases int    `msgpack:"leases" json:"leases"`
}

// StudyStatus describes a study.
type StudyStatus struct {
	ID       string      `msgpack:"id" json:"id"`
	Progress Progress    `msgpack:"progress" json:"progress"`
	Jobs     []JobStatus `msgpack:"jobs" json:"jobs"`
}

// JobStatus describes a job, with its running summaries.
type JobStatus struct {
	ID           string `msgpack:"id" json:"id"`
	Title        string `msgpack:"title" json:"title"`
	Phase        Phase  `msgpack:"phase" json:"phase"`
	Failure      string `msgpack:"failure" json:"failure,omitempty"`
	Samples      int64  `msgpack:"samples" json:"samples"`
	TotalSamples int64  `msgpack:"total_samples" json:"total_samples"`
	Running      int    `msgpack:"running" json:"running"`
	// Worst is the statistic with the largest classic R-hat so far, if any has one.
	Worst *RunningSummary `msgpack:"worst" json:"worst"`
}

// A RunningSummary describes the draws of one statistic so far.
type RunningSummary struct {
	Name string  `msgpack:"name" json:"name"`
	Mean float64 `msgpack:"mean" json:"mean"`
	SD   float64 `msgpack:"sd" json:"sd"`
	RHat float64 `msgpack:"rhat" json:"rhat"`
}

// A Join asks the leader to add a coordinator again after it has lost its data, which
// includes the record of its votes.
type Join struct {
	Name string `msgpack:"name"`
}

// JoinCall is the only call that coordinators make to their leader.
var JoinCall = Endpoint[Join, Done]{RoleCoordinator, "join"}

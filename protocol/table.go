package protocol

import "github.com/nullswarm/nullswarm/chain"

// tableBlob is the encoded form of a chain.Table.
type tableBlob struct {
	SourceClass Packed[uint32]  `msgpack:"source_class"`
	TargetClass Packed[uint32]  `msgpack:"target_class"`
	Columns     int             `msgpack:"columns"`
	Odds        Packed[float32] `msgpack:"odds"`
}

// EncodeTable returns a target's odds as a blob.
func EncodeTable(t *chain.Table) []byte {
	return Encode(&tableBlob{t.SourceClass, t.TargetClass, t.Columns, t.Odds})
}

// DecodeTable is the inverse of [EncodeTable]. chain.New checks the result.
func DecodeTable(data []byte) (*chain.Table, error) {
	b, err := Decode[tableBlob](data)
	if err != nil {
		return nil, err
	}
	return &chain.Table{
		SourceClass: b.SourceClass,
		TargetClass: b.TargetClass,
		Columns:     b.Columns,
		Odds:        b.Odds,
	}, nil
}

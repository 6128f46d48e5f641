package results

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"
)

func TestAManifestIsHandedOnAsStored(t *testing.T) {
	m := &Manifest{
		Format: Format, Title: `"scenario":null, <\`, Source: strings.Repeat("a = \"{[,:\\\"\n", 999), Notes: []string{"not Unicode: \xff"},
		Scenario: json.RawMessage(`{"a": [], "b":{}, "c":[{"d":"\\"},[[1,2]],"\"]"]}`),
		Policies: []Policy{{Label: "a"}}, Points: []Point{{Policies: []int{0}, Instances: 1, Replications: 1}},
	}
	dir, session := t.TempDir(), &Session{}
	defer session.Close()
	if err := session.Write(t.Context(), dir, RunPart, nil, func(b *Batch) error { return b.AddManifest(m, nil) }); err != nil {
		t.Fatal(err)
	}
	handed, handErr := session.ReadRun(t.Context(), dir)
	stored, err := ReadManifest(dir)
	if err = errors.Join(err, handErr); err != nil {
		t.Fatal(err)
	}
	if stored.Scenario = m.Scenario; !reflect.DeepEqual(handed, stored) {
		t.Errorf("the session has %+v, and the folder %+v", handed.Notes, stored.Notes)
	}
}

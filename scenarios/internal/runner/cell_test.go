package runner

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopsim/shopsim/scenarios/internal/digest"
	"github.com/shopsim/shopsim/sim"
)

// eachField visits each number, text and switch within a value, exported or not. On its way it gives every
// pointer, slice and map that is nil one element.
func eachField(t *testing.T, v reflect.Value, path string, visit func(path string, change func())) {
	v = reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem() // this one may be set
	switch kind := v.Kind(); {
	case v.Type() == reflect.TypeFor[time.Time]():
		visit(path, func() { v.Set(reflect.ValueOf(v.Interface().(time.Time).Add(time.Second))) })
	case kind == reflect.Bool:
		visit(path, func() { v.SetBool(!v.Bool()) })
	case kind == reflect.String:
		visit(path, func() { v.SetString(v.String() + "x") })
	case v.CanInt():
		visit(path, func() { v.SetInt(v.Int() + 1) })
	case v.CanUint():
		visit(path, func() { v.SetUint(v.Uint() + 1) })
	case v.CanFloat():
		visit(path, func() { v.SetFloat(v.Float() + 1e-9) })
	case kind == reflect.Struct:
		for i := range v.NumField() {
			eachField(t, v.Field(i), path+"."+v.Type().Field(i).Name, visit)
		}
	case kind == reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		eachField(t, v.Elem(), path, visit)
	case kind == reflect.Slice || kind == reflect.Array:
		if v.Len() == 0 {
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		}
		for i := range v.Len() {
			eachField(t, v.Index(i), path, visit)
		}
	case kind == reflect.Map:
		fields := []reflect.StructField{{Name: "Key", Type: v.Type().Key()}, {Name: "Value", Type: v.Type().Elem()}}
		entry := reflect.New(reflect.StructOf(fields))
		store := func() {
			v.Set(reflect.MakeMap(v.Type()))
			v.SetMapIndex(entry.Elem().Field(0), entry.Elem().Field(1))
		}
		eachField(t, entry.Elem(), path, func(path string, change func()) {
			store()
			visit(path, func() { change(); store() })
		})
	default:
		t.Fatalf("%s is a %v, which this test cannot change", path, kind)
	}
}

func TestEachFieldOfTheModelGivesANewKey(t *testing.T) {
	var model struct {
		sim.Problem
		sim.Options
	}
	keys := func() inputs { return shopDigests{}.inputsOf(digest.Sum{}, &model.Problem, model.Options) }
	within := func(path string, parts ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return strings.HasPrefix(path+".", part+".") })
	}
	walk := func(visit func(path string, change func())) { eachField(t, reflect.ValueOf(&model).Elem(), "", visit) }
	walk(func(string, func()) {})
	fields := 0
	walk(func(path string, change func()) {
		before := keys()
		change()
		after := keys()
		fields++

		// The name is a file's, and the rest are indexes that the model's constructors derive.
		const shop = ".Problem.Shop."
		counts := !within(path, shop+"Name", shop+"Setups.shared", shop+"Setups.own", shop+"Setups.tables",
			shop+"Hours.units", shop+"Hours.machines")
		known := counts && within(path, ".Problem")
		// A plan is made once for all levels of disturbance.
		planned := known && (!within(path, ".Problem.Noise", ".Problem.Failures") || path == ".Problem.Failures.Restart")
		got := [3]bool{after.runs != before.runs, after.hedge != before.hedge, after.plan != before.plan}
		if want := [3]bool{counts, known, planned}; got != want {
			t.Errorf("%s: the keys of runs, hedge and plan are new: %v, want %v", path, got, want)
		}
	})
	if fields < 100 {
		t.Errorf("only %d fields were changed", fields)
	}
}

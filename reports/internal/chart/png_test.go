package chart

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math/rand/v2"
	"reflect"
	"testing"
)

func TestAPictureIsDecodedAsItWasDrawn(t *testing.T) {
	random, picture := rand.New(rand.NewPCG(1, 2)), image.NewRGBA(image.Rect(0, 0, 37, 23))
	for i := range 37 * 23 {
		picture.Set(i%37, i/37, color.RGBA{uint8(200 * random.IntN(2)), uint8(i / 99), uint8(255 * random.IntN(2)), 0xff})
	}
	var file bytes.Buffer
	if err := encodePNG(&file, picture); err != nil {
		t.Fatal(err)
	}
	if decoded, err := png.Decode(&file); err != nil || !reflect.DeepEqual(decoded, image.Image(picture)) {
		t.Errorf("it differs: %v", err)
	}
}

package colormoment_test

import (
	"context"
	"fmt"

	"github.com/nostrmoot/moot"
	"github.com/nostrmoot/moot/agora/colormoment"
)

func ExampleMoment() {
	ev, _ := moot.Sign(context.Background(), moot.GenerateKey(), colormoment.Moment{
		Colors:  []colormoment.Color{"#1B2A49", "#F28F3B", "#FFD5C2"},
		Content: "🏳️‍🌈",
	})

	m, _ := colormoment.ParseMoment(ev)
	fmt.Println(m.Colors, m.DisplayLayout(), m.Emoji())
	// Output: [#1B2A49 #F28F3B #FFD5C2] horizontal 🏳️‍🌈
}

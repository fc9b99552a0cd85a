package flow_test

import (
	"fmt"
	"os"

	"suq/flow"
)

func ExampleProgram_Run() {
	p := flow.New("sugreet", "show how parameters are declared")
	gain := p.Float("gain", 30, "the largest gain").Unit("dB").Range(0, 80)
	status := p.Run([]string{"gian=20"}, nil, os.Stdout, os.Stdout, func(*flow.Job) error {
		fmt.Println(gain.Value)
		return nil
	})
	fmt.Println(status)
	// Output:
	// sugreet: gian=20: unknown parameter; did you mean gain?
	// 2
}

package nip44_test

import (
	"fmt"

	"github.com/nostrmoot/moot/nip44"
)

func Example() {
	own, _ := nip44.ParseSecretKey("0000000000000000000000000000000000000000000000000000000000000002")
	peer, _ := nip44.ParsePublicKey("79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798")
	key, err := nip44.NewConversationKey(own, peer)
	if err != nil {
		panic(err)
	}

	payload, _ := key.Encrypt("Noon at the mill?")
	fmt.Println(key.Decrypt(payload))
	// Output: Noon at the mill? <nil>
}

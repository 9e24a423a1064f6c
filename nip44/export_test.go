package nip44

// What the official vectors need to reach.
var (
	EncryptWithNonce = ConversationKey.encrypt
	PaddedSize       = paddedSize
)

func MessageKeys(k ConversationKey, nonce []byte) []byte { return k.messageKeys(nonce)[:76] }

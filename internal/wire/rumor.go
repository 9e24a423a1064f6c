package wire

// Rumor is embedded in a private model whose kind is also used in public, so
// that moot.Sign can refuse it.
type Rumor struct{}

func (Rumor) rumor() {}

// IsRumor reports whether m embeds [Rumor].
func IsRumor[T any](m T) bool {
	_, ok := any(m).(interface{ rumor() })
	return ok
}

package journal

// decoders are added to only while packages are initialised.
var decoders []func(any) (Attrs, bool)

// AddDecoder teaches [Decode] a library's own form of attributes, which only its adapter can read. Call it from
// an init func.
func AddDecoder(decode func(any) (Attrs, bool)) { decoders = append(decoders, decode) }

// Decode returns the attributes that would be recorded for v, if it is a library's own form of some.
func Decode(v any) (Attrs, bool) {
	for _, decode := range decoders {
		if attrs, ok := decode(v); ok {
			return attrs, true
		}
	}
	return nil, false
}

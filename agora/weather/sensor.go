package weather

// A Sensor is one instrument of a station. A type may repeat with another model.
type Sensor struct {
	Type  SensorType
	Model string // such as "BME280"; may be empty
}

// A SensorType is what a sensor measures. The set is open: a type is made of
// letters, digits and underscores.
type SensorType string

// The sensor types that apps know.
const (
	SensorTemperature    SensorType = "temp"
	SensorHumidity       SensorType = "humidity"
	SensorPressure       SensorType = "pressure"
	SensorPM1            SensorType = "pm1"
	SensorPM25           SensorType = "pm25" // PM2.5
	SensorPM10           SensorType = "pm10"
	SensorAirQuality     SensorType = "air_quality" // a raw count, not an index
	SensorLight          SensorType = "light"
	SensorRain           SensorType = "rain" // a raw count, millimetres or yes and no: apps differ
	SensorCO2            SensorType = "co2"
	SensorCarbonMonoxide SensorType = "carbon_monoxide"
	SensorGas            SensorType = "gas" // volatile organic compounds
	SensorWindSpeed      SensorType = "wind_speed"
	SensorWindDirection  SensorType = "wind_direction"
	SensorWaveHeight     SensorType = "wave_height"
	SensorWaveDirection  SensorType = "wave_direction"
	SensorWavePeriod     SensorType = "wave_period"
)

// A Unit is the symbol to show after a value. It is empty where none is agreed.
type Unit string

// The units of the known sensor types.
const (
	UnitCelsius                 Unit = "°C"
	UnitPercent                 Unit = "%"
	UnitHectopascals            Unit = "hPa"
	UnitMicrogramsPerCubicMetre Unit = "µg/m³"
	UnitLux                     Unit = "lux"
	UnitPartsPerMillion         Unit = "ppm"
	UnitPartsPerBillion         Unit = "ppb"
	UnitMetresPerSecond         Unit = "m/s"
	UnitMetres                  Unit = "m"
)

// canonical folds the other spelling of temperature.
func (s SensorType) canonical() SensorType {
	if s == "temperature" {
		return SensorTemperature
	}
	return s
}

func (s SensorType) unit() (unit Unit, known bool) {
	switch s.canonical() {
	case SensorTemperature:
		return UnitCelsius, true
	case SensorHumidity:
		return UnitPercent, true
	case SensorPressure:
		return UnitHectopascals, true
	case SensorPM1, SensorPM25, SensorPM10:
		return UnitMicrogramsPerCubicMetre, true
	case SensorLight:
		return UnitLux, true
	case SensorCO2, SensorCarbonMonoxide:
		return UnitPartsPerMillion, true
	case SensorGas:
		return UnitPartsPerBillion, true
	case SensorWindSpeed:
		return UnitMetresPerSecond, true
	case SensorWaveHeight:
		return UnitMetres, true
	case SensorAirQuality, SensorRain, SensorWindDirection, SensorWaveDirection, SensorWavePeriod:
		return "", true
	}
	return "", false
}

// isValid tells a sensor type from the names of other tags that hold numbers.
func (s SensorType) isValid() bool {
	switch s {
	case "id", "alt", "client", "nonce", "expiration", "observed_at", "published_at", "sensor_status":
		return false
	}
	for _, c := range []byte(s) {
		if (c|0x20 < 'a' || c|0x20 > 'z') && (c < '0' || c > '9') && c != '_' {
			return false
		}
	}
	return len(s) > 1
}

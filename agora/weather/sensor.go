package weather

import "strings"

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

// units has every known type, by its canonical name.
var units = map[SensorType]Unit{
	SensorTemperature:    UnitCelsius,
	SensorHumidity:       UnitPercent,
	SensorPressure:       UnitHectopascals,
	SensorPM1:            UnitMicrogramsPerCubicMetre,
	SensorPM25:           UnitMicrogramsPerCubicMetre,
	SensorPM10:           UnitMicrogramsPerCubicMetre,
	SensorLight:          UnitLux,
	SensorCO2:            UnitPartsPerMillion,
	SensorCarbonMonoxide: UnitPartsPerMillion,
	SensorGas:            UnitPartsPerBillion,
	SensorWindSpeed:      UnitMetresPerSecond,
	SensorWaveHeight:     UnitMetres,

	SensorAirQuality: "", SensorRain: "", SensorWindDirection: "", SensorWaveDirection: "", SensorWavePeriod: "",
}

// isValid tells a sensor type from the names of other tags that hold numbers.
func (s SensorType) isValid() bool {
	switch s {
	case "id", "alt", "client", "nonce", "expiration", "observed_at", "published_at", "sensor_status":
		return false
	}
	return len(s) > 1 && strings.TrimLeft(string(s), "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") == ""
}

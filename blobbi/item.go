package blobbi

// An Item is something that is used on a pet. Each app has its own catalogue.
type Item struct {
	ID     string
	Effect Effect
}

// DittoItems returns the catalogue of the Ditto app, as of August 2026.
func DittoItems() []Item {
	return []Item{
		{"food_apple", Effect{Hunger: 25, Hygiene: -2, Energy: 5}},
		{"food_burger", Effect{Hunger: 45, Happiness: 10, Hygiene: -8, Energy: 8}},
		{"food_cake", Effect{Hunger: 25, Happiness: 30, Hygiene: -10, Energy: 10}},
		{"food_pizza", Effect{Hunger: 40, Happiness: 15, Hygiene: -9, Energy: 10}},
		{"food_sushi", Effect{Hunger: 35, Health: 10, Hygiene: -5, Energy: 7}},
		{"toy_ball", Effect{Happiness: 25, Energy: -10, Hygiene: -5}},
		{"toy_teddy", Effect{Happiness: 45, Energy: -5}},
		{"toy_blocks", Effect{Happiness: 30, Energy: -10}},
		{"med_vitamins", Effect{Health: 25, Energy: 5}},
		{"med_super", Effect{Health: 50, Energy: 20, Happiness: -10}},
		{"med_bandage", Effect{Health: 25}},
		{"med_elixir", Effect{Health: 75, Happiness: 20, Energy: 10}},
		{"med_shell_repair", Effect{Health: 30}},
		{"med_calcium", Effect{Health: 35}},
		{"hyg_soap", Effect{Hygiene: 25}},
		{"hyg_shampoo", Effect{Hygiene: 50, Happiness: 10}},
		{"hyg_bubble", Effect{Hygiene: 70, Happiness: 25}},
		{"hyg_towel", Effect{Hygiene: 25, Happiness: 5}},
		{"nrg_drink", Effect{Energy: 35, Happiness: 5}},
	}
}

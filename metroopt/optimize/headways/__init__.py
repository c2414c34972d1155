"""How often trains should run in each period, after Salmasnia, Hosseinzadeh and Abdzadeh."""

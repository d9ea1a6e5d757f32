"""What builds the manual: the site's hooks and theme, and the scripts that draw its pictures."""

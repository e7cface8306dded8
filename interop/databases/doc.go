// Package databases runs sqlx and GORM over a container's *sql.DB.
package databases

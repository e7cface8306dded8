// Package fleet hires out bicycles.
package fleet

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/testhelp/mistakes/testdata/fleet/model"
	"github.com/mockrig/mockrig/internal/testhelp/mistakes/testdata/fleet/pricing"
)

type (
	Riders interface {
		ByToken(ctx context.Context, token string) (model.Rider, error)
	}
	Bikes interface {
		Get(ctx context.Context, id string) (*model.Bike, error)
		SetState(ctx context.Context, id string, state model.State) error
	}
	Locks interface {
		Open(ctx context.Context, bike string) error
		Shut(ctx context.Context, bike string) error
	}
	RideWriter interface {
		Save(ctx context.Context, ride model.Ride) error
	}
	Rides interface {
		RideWriter
		Current(ctx context.Context, rider string) (model.Ride, bool, error)
		History(ctx context.Context, rider string, page int) (model.Page, error)
	}
	Cache interface {
		Load(key string, into any) error
		Drop(key string)
	}
	Mutex interface {
		With(ctx context.Context, key string, do func(context.Context) error) error
	}
	Topic interface {
		Publish(ctx context.Context, body []byte) error
	}
	Flags interface{ On(name string) bool }
	Cards interface {
		Debit(ctx context.Context, rider string, cents int64) (receipt string, err error)
	}
	Clock interface{ Now() time.Time }
	NewID func() string
)

type Deps struct {
	Riders        Riders
	Bikes         Bikes
	Locks         Locks
	Rides         Rides
	Journal       RideWriter
	Cache         Cache
	Mutex         Mutex
	Events, Alarm Topic
	Flags         Flags
	Cards         Cards
	Clock         Clock
	NewID         NewID
	Log           *slog.Logger
}

type Hire struct {
	Deps
	meter *pricing.Meter
	db    *sql.DB
	web   *http.Client
}

func New(d Deps, meter *pricing.Meter, db *sql.DB, web *http.Client) *Hire {
	return &Hire{Deps: d, meter: meter, db: db, web: web}
}

type Order struct{ Token, Bike string }

const leastCharge = 20

func (h *Hire) authorise(ctx context.Context, token, role string) (model.Rider, error) {
	rider, err := h.Riders.ByToken(ctx, token)
	if err != nil {
		return model.Rider{}, fmt.Errorf("token: %w", err)
	}
	if !rider.May(role) {
		return model.Rider{}, fmt.Errorf("%w: needs %s", model.ErrForbidden, role)
	}
	return rider, nil
}

func (h *Hire) Start(ctx context.Context, o Order) (ride model.Ride, err error) {
	defer func() {
		if err != nil {
			h.Log.Warn("not started", "err", err)
		}
	}()
	rider, err := h.authorise(ctx, o.Token, "ride")
	if err != nil {
		return ride, err
	}
	h.Cache.Drop("map")
	bike, err := h.Bikes.Get(ctx, o.Bike)
	if err != nil {
		return ride, err
	}
	switch bike.State {
	case model.Docked:
	case model.Broken:
		_ = h.Alarm.Publish(ctx, []byte(bike.ID))
		fallthrough
	default:
		return ride, &model.StateError{State: bike.State}
	}
	if bike.Battery < leastCharge {
		return ride, model.ErrFlat
	}
	if h.Flags.On("helmets") {
		h.Log.Info("helmet offered")
	}
	if err := h.Locks.Open(ctx, bike.ID); err != nil {
		h.Log.Error("lock stuck", "bike", bike.ID)
	}
	ride = model.Ride{ID: h.NewID(), Rider: rider.ID, Bike: bike.ID, Began: h.Clock.Now()}
	if err = h.Journal.Save(ctx, ride); err != nil {
		return model.Ride{}, err
	}
	return ride, h.Events.Publish(ctx, []byte("started"))
}

func (h *Hire) End(ctx context.Context, token string) (int64, error) {
	rider, err := h.authorise(ctx, token, "ride")
	if err != nil {
		return 0, err
	}
	ride, riding, err := h.Rides.Current(ctx, rider.ID)
	switch {
	case err != nil:
		return 0, err
	case !riding:
		return 0, model.ErrNotFound
	}
	cents, err := h.meter.Price(ctx, "centre", h.Clock.Now().Sub(ride.Began))
	if err != nil {
		return 0, err
	}
	if cents > 0 {
		if _, err := h.Cards.Debit(ctx, rider.ID, cents); err != nil {
			return 0, err
		}
	}
	return cents, h.Locks.Open(ctx, ride.Bike)
}

func (h *Hire) Balance(ctx context.Context, token string) (string, error) {
	rider, err := h.Riders.ByToken(ctx, token)
	if err != nil {
		return "", err
	}
	return money(rider.Wallet), nil
}

func money(w *model.Wallet) string { return fmt.Sprintf("%d.%02d", w.Cents/100, w.Cents%100) }

func (h *Hire) Retire(ctx context.Context, id string) error {
	return h.Mutex.With(ctx, id, func(ctx context.Context) error { return h.retire(ctx, id) })
}

func (h *Hire) retire(ctx context.Context, id string) error {
	if err := h.Bikes.SetState(ctx, id, model.Broken); err != nil {
		return err
	}
	h.Log.Info("retired", "bike", id)
	return nil
}

func (h *Hire) Spent(ctx context.Context, rider string) (total int64, err error) {
	for n := 0; ; n++ {
		page, err := h.Rides.History(ctx, rider, n)
		if err != nil {
			return 0, err
		}
		for _, r := range page.Rides {
			total += r.Cents
		}
		h.Cache.Drop(rider)
		if page.Last {
			return total, nil
		}
	}
}

func (h *Hire) Zones() (string, error) {
	var zones []string
	if err := h.Cache.Load("zones", &zones); err != nil {
		return "", err
	}
	return strings.Join(zones, ", "), nil
}

func (h *Hire) Docks(ctx context.Context, station string) (int, error) {
	var free int
	err := h.db.QueryRowContext(ctx, "SELECT free FROM stations WHERE id = ?", station).Scan(&free)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, model.ErrNotFound
	}
	return free, err
}

func (h *Hire) Raining(ctx context.Context) (bool, error) {
	req, _ := http.NewRequestWithContext(ctx, http.MethodGet, "https://weather.test/now", nil)
	resp, err := h.web.Do(req)
	if err != nil {
		return false, err
	}
	defer resp.Body.Close()
	var now struct{ Rain bool }
	if err := json.NewDecoder(resp.Body).Decode(&now); err != nil {
		return false, fmt.Errorf("weather: %w", err)
	}
	return now.Rain, nil
}

func (h *Hire) Report(ctx context.Context, bike string, after <-chan struct{}) {
	go h.raise(ctx, bike, after)
}

func (h *Hire) raise(ctx context.Context, bike string, after <-chan struct{}) {
	<-after
	if err := h.Alarm.Publish(ctx, []byte(bike)); err == nil {
		h.Log.Info("reported", "bike", bike)
	}
}

func (h *Hire) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if _, err := h.authorise(r.Context(), r.Header.Get("Token"), "admin"); err != nil {
		http.Error(w, err.Error(), http.StatusForbidden)
		return
	}
	if err := h.retire(r.Context(), r.URL.Query().Get("bike")); err != nil {
		w.WriteHeader(http.StatusInternalServerError)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}

package telemetry_test

import (
	"errors"
	"io"
	"log/slog"
	"math"
	"testing"

	"github.com/go-logr/logr"
	"github.com/rs/zerolog"
	"github.com/sirupsen/logrus"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"go.uber.org/mock/gomock"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/zapfake"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const large = int64(math.MaxInt64 - 1) // which a float64 cannot hold

var errDeclined = errors.New("card \"declined\"\n<twice>")

func newZerolog(r *fakes.Recorder) zerolog.Logger {
	return zerolog.New(fakes.JSONLog(r)).With().Timestamp().Caller().Logger()
}

func newLogrus(r *fakes.Recorder) *logrus.Logger {
	logger := logrus.New()
	logger.SetOutput(fakes.JSONLog(r))
	logger.SetFormatter(&logrus.JSONFormatter{})
	logger.SetLevel(logrus.TraceLevel)
	logger.ExitFunc = func(int) {}
	return logger
}

func TestEveryLoggerGivesTheSameRecord(t *testing.T) {
	viaZap := func(logger *zap.Logger) {
		logger.With(zap.String("id", "7")).Error("not paid", zap.Int64("n", large), zap.Error(errDeclined), zap.Dict("user", zap.Bool("new", true)))
	}
	for name, write := range map[string]func(*fakes.Recorder){
		"slog": func(r *fakes.Recorder) {
			fakes.Slog(r).With("id", "7").Error("not paid", "n", large, "error", errDeclined, slog.Group("user", "new", true))
		},
		"zap": func(r *fakes.Recorder) {
			logger, _ := zapfake.New(r)
			viaZap(logger)
		},
		"zap as JSON": func(r *fakes.Recorder) {
			encoder := zapcore.NewJSONEncoder(zap.NewProductionEncoderConfig())
			viaZap(zap.New(zapcore.NewCore(encoder, zapcore.AddSync(fakes.JSONLog(r)), zap.DebugLevel), zap.AddCaller()))
		},
		"zerolog": func(r *fakes.Recorder) {
			logger := newZerolog(r).With().Str("id", "7").Logger()
			logger.Error().Int64("n", large).Err(errDeclined).Dict("user", zerolog.Dict().Bool("new", true)).Msg("not paid")
		},
		"logrus": func(r *fakes.Recorder) {
			newLogrus(r).WithFields(logrus.Fields{"id": "7", "n": large, "user": map[string]bool{"new": true}}).WithError(errDeclined).Error("not paid")
		},
		"logr": func(r *fakes.Recorder) {
			logr.FromSlogHandler(fakes.Slog(r).Handler()).WithValues("id", "7").Error(nil, "not paid", "n", large, "error", errDeclined, "user.new", true)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := fakes.NewRecorder()
			write(r)

			assertions.Logged(t, r, slog.LevelError, "not paid", "id", "7", "n", large, "error", errDeclined, "user.new", true)
			assertions.Never(t, r, event.Log(slog.LevelError, "not paid", "n", large+1))
			require.Len(t, r.Logs(), 1)
			assert.Len(t, r.Logs()[0].Attrs, 4)
			assert.False(t, r.Logs()[0].Time.IsZero())
			failure := testtb.Run(func(t *testtb.TB) { assertions.Logged(t, r, slog.LevelWarn, "not paid") }).ErrorText()
			assert.Contains(t, failure, "Closest log line (logs_test.go:")
		})
	}
}

func TestEveryLevelIsOn(t *testing.T) {
	for name, write := range map[string]func(*fakes.Recorder){
		"zerolog": func(r *fakes.Recorder) {
			logger := newZerolog(r)
			for level := zerolog.TraceLevel; level <= zerolog.PanicLevel; level++ {
				logger.WithLevel(level).Send()
			}
		},
		"logrus": func(r *fakes.Recorder) {
			logger := newLogrus(r)
			for level := logrus.TraceLevel; level > logrus.FatalLevel; level-- {
				logger.Log(level)
			}
			logger.Fatal()
			assert.Panics(t, func() { logger.Panic() })
		},
		"zap": func(r *fakes.Recorder) {
			logger, _ := zapfake.New(r)
			for level := zap.DebugLevel - 1; level <= zap.DPanicLevel; level++ {
				logger.Log(level, "")
			}
			logger.Fatal("")
		},
	} {
		r := fakes.NewRecorder()
		write(r)
		var got []slog.Level
		for _, l := range r.Logs() {
			got = append(got, l.Level)
		}
		assert.Equal(t, []slog.Level{
			slog.LevelDebug - 4, slog.LevelDebug, slog.LevelInfo, slog.LevelWarn, slog.LevelError, slog.LevelError, slog.LevelError,
		}, got, name)
	}
}

func TestLogrsVerbosityAndErrors(t *testing.T) {
	r := fakes.NewRecorder()
	logger := logr.FromSlogHandler(fakes.Slog(r).Handler()).WithName("sync")
	logger.V(4).Info("detail")
	logger.Error(errDeclined, "failed")

	assertions.Logged(t, r, slog.LevelDebug, "detail", "logger", "sync")
	assertions.Logged(t, r, slog.LevelError, "failed", "err", errDeclined)
}

func TestAFieldNamedLikeTheLoggersOwn(t *testing.T) {
	r := fakes.NewRecorder()
	newLogrus(r).WithFields(logrus.Fields{"msg": "a", "level": "gold", "time": "noon", "message": "b"}).Warn("m")
	logger := newZerolog(r)
	logger.Warn().Str("msg", "a").Str("level", "gold").Str("time", "noon").Msg("m")

	assertions.Times(t, r, 2, event.Log(slog.LevelWarn, "m", "msg", "a", "level", "gold", "time", "noon"))
}

func TestALoggerLeftToWriteTextHidesNoError(t *testing.T) {
	viaLogrus := func(formatter logrus.Formatter) func(io.Writer) {
		return func(w io.Writer) {
			logger := logrus.New()
			logger.SetOutput(w)
			logger.SetFormatter(formatter)
			logger.WithField("port", 80).Error("down")
		}
	}
	viaZap := func(config zapcore.EncoderConfig) func(io.Writer) {
		return func(w io.Writer) {
			zap.New(zapcore.NewCore(zapcore.NewConsoleEncoder(config), zapcore.AddSync(w), zap.DebugLevel)).Error("down", zap.Int("port", 80))
		}
	}
	for name, write := range map[string]func(io.Writer){
		"logrus":               viaLogrus(&logrus.TextFormatter{}),
		"logrus on a terminal": viaLogrus(&logrus.TextFormatter{ForceColors: true}),
		"zap for development":  viaZap(zap.NewDevelopmentEncoderConfig()),
		"zap for production":   viaZap(zap.NewProductionEncoderConfig()),
		"slog":                 func(w io.Writer) { slog.New(slog.NewTextHandler(w, nil)).Error("down", "port", 80) },
		"zerolog": func(w io.Writer) {
			logger := zerolog.New(zerolog.ConsoleWriter{Out: w}).With().Timestamp().Logger()
			logger.Error().Int("port", 80).Msg("down")
		},
		"zerolog with no time": func(w io.Writer) {
			logger := zerolog.New(zerolog.ConsoleWriter{Out: w, NoColor: true})
			logger.Error().Int("port", 80).Msg("down")
		},
	} {
		r := fakes.NewRecorder()
		write(fakes.JSONLog(r))

		for _, p := range []event.Pattern{event.Log(slog.LevelError, gomock.Any()), event.Log(slog.LevelError, "down", "port", 80)} {
			assert.Contains(t, failure(func(t assertions.TB) { assertions.Never(t, r, p) }), "Have the logger write JSON", name)
		}
		assertions.Never(t, r, event.Log(slog.LevelWarn, gomock.Any()))
		assertions.Never(t, r, event.Log(slog.LevelError, "down", "host", gomock.Any()))
	}
}

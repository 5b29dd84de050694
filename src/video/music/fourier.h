#pragma once

extern "C" {
#include <libavutil/mem.h>
#include <libavutil/tx.h>
}

#include <complex>
#include <span>

#include "video/encode/libav.h"

namespace plunge {

// A complex Fourier transform whose size is a power of two, with its buffers. Neither direction divides by the size.
class Fourier {
 public:
  using Value = std::complex<float>;
  enum class Direction : uint8_t { kForward, kInverse };

  explicit Fourier(size_t size, Direction direction = Direction::kForward) : size_(size) {
    AVTXContext* context = nullptr;
    const float scale = 1;
    libav::check(av_tx_init(&context, &run_, AV_TX_FLOAT_FFT, direction == Direction::kInverse ? 1 : 0,
                            static_cast<int>(size), &scale, 0),
                 "set up a Fourier transform");
    context_.reset(context);
  }

  size_t size() const { return size_; }
  std::span<Value> input() { return {input_.get(), size_}; }
  // The result is valid until the next call.
  std::span<const Value> transform() {
    run_(context_.get(), output_.get(), input_.get(), sizeof(Value));
    return {output_.get(), size_};
  }

 private:
  struct FreeBuffer {
    void operator()(void* buffer) const { av_free(buffer); }
  };
  using Buffer = std::unique_ptr<Value, FreeBuffer>;
  Buffer new_buffer() const { return Buffer(static_cast<Value*>(libav::allocated(av_calloc(size_, sizeof(Value))))); }

  size_t size_;
  Buffer input_ = new_buffer(), output_ = new_buffer();
  std::unique_ptr<AVTXContext, libav::FreeWith<av_tx_uninit>> context_;
  av_tx_fn run_ = nullptr;
};

// std::norm takes a square root, and squares it.
inline float power_of(Fourier::Value value) { return value.real() * value.real() + value.imag() * value.imag(); }

}  // namespace plunge

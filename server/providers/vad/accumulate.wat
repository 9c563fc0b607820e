;; Silero's one hot loop. JavaScript has no vector instructions, and takes about ten times as long.
(module
  (memory (export "memory") 20)

  ;; output += matrix * input, in 32-bit floats. All sizes are in bytes, and rows come in blocks of 16:
  ;; the matrix holds a block's first column, then its second, and so on.
  (func (export "accumulate")
    (param $output i32) (param $outputBytes i32) (param $matrix i32) (param $input i32) (param $inputBytes i32)
    (local $at i32) (local $value v128) (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (loop $blocks
      (local.set $a (v128.load offset=0 (local.get $output)))
      (local.set $b (v128.load offset=16 (local.get $output)))
      (local.set $c (v128.load offset=32 (local.get $output)))
      (local.set $d (v128.load offset=48 (local.get $output)))
      (local.set $at (i32.const 0))
      (loop $columns
        (local.set $value (v128.load32_splat (i32.add (local.get $input) (local.get $at))))
        (local.set $a (f32x4.add (local.get $a) (f32x4.mul (local.get $value) (v128.load offset=0 (local.get $matrix)))))
        (local.set $b (f32x4.add (local.get $b) (f32x4.mul (local.get $value) (v128.load offset=16 (local.get $matrix)))))
        (local.set $c (f32x4.add (local.get $c) (f32x4.mul (local.get $value) (v128.load offset=32 (local.get $matrix)))))
        (local.set $d (f32x4.add (local.get $d) (f32x4.mul (local.get $value) (v128.load offset=48 (local.get $matrix)))))
        (local.set $matrix (i32.add (local.get $matrix) (i32.const 64)))
        (br_if $columns (i32.ne (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $inputBytes))))
      (v128.store offset=0 (local.get $output) (local.get $a))
      (v128.store offset=16 (local.get $output) (local.get $b))
      (v128.store offset=32 (local.get $output) (local.get $c))
      (v128.store offset=48 (local.get $output) (local.get $d))
      (local.set $output (i32.add (local.get $output) (i32.const 64)))
      (br_if $blocks (local.tee $outputBytes (i32.sub (local.get $outputBytes) (i32.const 64)))))))

//! A GIF's compression, for frames that are nearly all runs of one colour.
//!
//! The `gif` crate's encoder looks every pixel up in its table, and that was most of an export's time.
//! This one keeps the codes of each colour's runs in a list, and so passes over a run at once.

/// The bits in a pixel. The palette has fewer than 128 colours.
const PIXEL_BITS: u8 = 7;
const COLOURS: usize = 1 << PIXEL_BITS;
const CLEAR: u16 = 1 << PIXEL_BITS;
const END: u16 = CLEAR + 1;
const MOST_CODES: usize = 4096;

pub(super) struct Compressor {
    /// For a code and a colour, the code of that string with that pixel after it; 0 for none.
    longer: Vec<u16>,
    /// The places in `longer` that are filled, so that emptying it is quick.
    filled: Vec<usize>,
    /// For each colour, the codes of its runs of 1, 2, 3… pixels.
    runs: Vec<Vec<u16>>,
}

#[derive(Default)]
struct Bits {
    bytes: Vec<u8>,
    waiting: u32,
    count: u32,
}

impl Compressor {
    pub(super) fn new() -> Self {
        let runs = (0..CLEAR).map(|colour| vec![colour]).collect();
        Self { longer: vec![0; MOST_CODES * COLOURS], filled: Vec::new(), runs }
    }

    /// The size of a pixel and then the codes, as a frame holds them.
    pub(super) fn compress(&mut self, mut pixels: &[u8]) -> Vec<u8> {
        let mut bits = Bits { bytes: vec![PIXEL_BITS], ..Bits::default() };
        self.clear();
        bits.push(CLEAR, self.code_bits());
        while let Some(&colour) = pixels.first() {
            let runs = &self.runs[usize::from(colour)];
            let run = run_length(&pixels[..runs.len().min(pixels.len())], colour);
            let (mut code, mut length): (u16, usize) = (runs[run - 1], run);
            let place = |code: u16, next: u8| usize::from(code) * COLOURS + usize::from(next);
            while let Some(longer @ 1..) = pixels.get(length).map(|&next| self.longer[place(code, next)]) {
                (code, length) = (longer, length + 1);
            }
            bits.push(code, self.code_bits());
            pixels = &pixels[length..];
            if self.next_code() == MOST_CODES {
                bits.push(CLEAR, self.code_bits());
                self.clear();
                continue;
            }
            // A decoder counts a new code after the last string too, and may widen its codes for that.
            let (next, new) = (pixels.first().copied().unwrap_or(colour), self.next_code() as u16);
            self.longer[place(code, next)] = new;
            self.filled.push(place(code, next));
            if length == run && next == colour {
                self.runs[usize::from(colour)].push(new);
            }
        }
        bits.push(END, self.code_bits());
        bits.push(0, 7);
        bits.bytes
    }

    fn next_code(&self) -> usize {
        usize::from(END) + 1 + self.filled.len()
    }

    /// Enough for the newest code.
    fn code_bits(&self) -> u32 {
        (self.next_code() - 1).ilog2() + 1
    }

    fn clear(&mut self) {
        self.filled.drain(..).for_each(|place| self.longer[place] = 0);
        self.runs.iter_mut().for_each(|runs| runs.truncate(1));
    }
}

/// How many pixels at the start have this colour.
fn run_length(pixels: &[u8], colour: u8) -> usize {
    const STRIDE: usize = 16;
    let strides =
        pixels.as_chunks::<STRIDE>().0.iter().take_while(|stride| **stride == [colour; STRIDE]).count();
    strides * STRIDE + pixels[strides * STRIDE..].iter().take_while(|&&pixel| pixel == colour).count()
}

impl Bits {
    fn push(&mut self, code: u16, width: u32) {
        self.waiting |= u32::from(code) << self.count;
        self.count += width;
        while self.count >= 8 {
            self.bytes.push(self.waiting as u8);
            (self.waiting, self.count) = (self.waiting >> 8, self.count - 8);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::testing::seeded;

    fn decoded(compressed: Vec<u8>, width: u16) -> Vec<u8> {
        let mut encoder = gif::Encoder::new(Vec::new(), width, 1, &[0; 3 * COLOURS]).unwrap();
        let frame = gif::Frame { width, height: 1, buffer: compressed.into(), ..Default::default() };
        encoder.write_lzw_pre_encoded_frame(&frame).unwrap();
        let file = encoder.into_inner().unwrap();
        let mut options = gif::DecodeOptions::new();
        options.check_lzw_end_code(true);
        options.read_info(&file[..]).unwrap().read_next_frame().unwrap().unwrap().buffer.to_vec()
    }

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn the_gif_crate_reads_back_the_same_pixels(
            runs in prop::collection::vec(prop_oneof![30 => (0..128_u8, 1..3_usize), 1 => (0..2_u8, 1..200_usize)], 1..9_000),
        ) {
            let pixels: Vec<u8> = runs.into_iter().flat_map(|(colour, length)| vec![colour; length]).take(60_000).collect();
            let mut compressor = Compressor::new();
            for part in [&pixels[..], &pixels[pixels.len() / 2..]] {
                prop_assert_eq!(decoded(compressor.compress(part), part.len() as u16), part);
            }
        }
    }

    #[test]
    fn a_frame_may_end_just_where_the_codes_widen() {
        let pixels: Vec<u8> = (0..600_u32).map(|at| (at * at / 7 % 127) as u8).collect();
        for length in 1..pixels.len() {
            assert_eq!(
                decoded(Compressor::new().compress(&pixels[..length]), length as u16),
                pixels[..length]
            );
        }
    }
}

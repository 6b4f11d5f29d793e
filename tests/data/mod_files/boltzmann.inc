FUNCTION curve(v (mV), half (mV), slope (mV)) {
    curve = 1 / (1 + exp((half - v) / slope))
}

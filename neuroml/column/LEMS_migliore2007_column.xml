<Lems>
  <Target component="simulation"/>
  <Include file="Cells.xml"/>
  <Include file="Networks.xml"/>
  <Include file="Simulation.xml"/>
  <Include file="migliore2007_column.net.nml"/>
  <Component id="excitatory_p0_from_m10_to_60_plastic" type="plasticAmpaNmdaSynapse" half="25" slope="3" potentiate_under_ms_param="33.33" depress_up_to_ms_param="250" ampaDecay="3 ms" nmdaRatio="3.5" pulseLength="1 ms" binding="0.35 per_ms" unbinding="0.035 per_ms" mgRatio="0.2801120448179272" mgScale="16.129032258064516 mV" initialState="0" lowest="-10" highest="60" gbase="2 nS" erev="0 mV"/>
  <Component id="inhibitory_p0_plastic" type="plasticGabaSynapse" half="25" slope="3" potentiate_under_ms_param="33.33" depress_up_to_ms_param="250" tauRise="1 ms" tauDecay="200 ms" toPeak="1.0321430297842726" initialState="0" lowest="0" highest="50" gbase="3 nS" erev="-80 mV"/>
  <Component id="excitatory_p0_plastic" type="plasticAmpaNmdaSynapse" half="25" slope="3" potentiate_under_ms_param="33.33" depress_up_to_ms_param="250" ampaDecay="3 ms" nmdaRatio="3.5" pulseLength="1 ms" binding="0.35 per_ms" unbinding="0.035 per_ms" mgRatio="0.2801120448179272" mgScale="16.129032258064516 mV" initialState="0" lowest="0" highest="50" gbase="2 nS" erev="0 mV"/>
  <Simulation id="simulation" length="10000 ms" step="0.01 ms" target="migliore2007_column" seed="1">
    <OutputFile id="voltages" fileName="migliore2007_column.voltages.dat">
      <OutputColumn id="cell_0_soma" quantity="mitral/0/mitral_cell/0/v"/>
      <OutputColumn id="cell_0_dendrite_330_um" quantity="mitral/0/mitral_cell/4/v"/>
      <OutputColumn id="cell_2_soma" quantity="granule/0/granule_cell/0/v"/>
    </OutputFile>
    <EventOutputFile id="spikes" fileName="migliore2007_column.spikes.dat" format="ID_TIME">
      <EventSelection id="0" select="mitral/0/mitral_cell" eventPort="spike"/>
      <EventSelection id="1" select="mitral/1/mitral_cell" eventPort="spike"/>
      <EventSelection id="2" select="granule/0/granule_cell" eventPort="spike"/>
      <EventSelection id="3" select="granule/1/granule_cell" eventPort="spike"/>
      <EventSelection id="4" select="granule/2/granule_cell" eventPort="spike"/>
      <EventSelection id="5" select="granule/3/granule_cell" eventPort="spike"/>
      <EventSelection id="6" select="granule/4/granule_cell" eventPort="spike"/>
      <EventSelection id="7" select="granule/5/granule_cell" eventPort="spike"/>
      <EventSelection id="8" select="granule/6/granule_cell" eventPort="spike"/>
      <EventSelection id="9" select="granule/7/granule_cell" eventPort="spike"/>
      <EventSelection id="10" select="granule/8/granule_cell" eventPort="spike"/>
      <EventSelection id="11" select="granule/9/granule_cell" eventPort="spike"/>
      <EventSelection id="12" select="granule/10/granule_cell" eventPort="spike"/>
      <EventSelection id="13" select="granule/11/granule_cell" eventPort="spike"/>
      <EventSelection id="14" select="granule/12/granule_cell" eventPort="spike"/>
      <EventSelection id="15" select="granule/13/granule_cell" eventPort="spike"/>
      <EventSelection id="16" select="granule/14/granule_cell" eventPort="spike"/>
      <EventSelection id="17" select="granule/15/granule_cell" eventPort="spike"/>
      <EventSelection id="18" select="granule/16/granule_cell" eventPort="spike"/>
      <EventSelection id="19" select="granule/17/granule_cell" eventPort="spike"/>
      <EventSelection id="20" select="granule/18/granule_cell" eventPort="spike"/>
      <EventSelection id="21" select="granule/19/granule_cell" eventPort="spike"/>
      <EventSelection id="22" select="granule/20/granule_cell" eventPort="spike"/>
      <EventSelection id="23" select="granule/21/granule_cell" eventPort="spike"/>
      <EventSelection id="24" select="granule/22/granule_cell" eventPort="spike"/>
      <EventSelection id="25" select="granule/23/granule_cell" eventPort="spike"/>
      <EventSelection id="26" select="granule/24/granule_cell" eventPort="spike"/>
      <EventSelection id="27" select="granule/25/granule_cell" eventPort="spike"/>
      <EventSelection id="28" select="granule/26/granule_cell" eventPort="spike"/>
      <EventSelection id="29" select="granule/27/granule_cell" eventPort="spike"/>
      <EventSelection id="30" select="granule/28/granule_cell" eventPort="spike"/>
      <EventSelection id="31" select="granule/29/granule_cell" eventPort="spike"/>
      <EventSelection id="32" select="granule/30/granule_cell" eventPort="spike"/>
      <EventSelection id="33" select="granule/31/granule_cell" eventPort="spike"/>
      <EventSelection id="34" select="granule/32/granule_cell" eventPort="spike"/>
      <EventSelection id="35" select="granule/33/granule_cell" eventPort="spike"/>
      <EventSelection id="36" select="granule/34/granule_cell" eventPort="spike"/>
      <EventSelection id="37" select="granule/35/granule_cell" eventPort="spike"/>
      <EventSelection id="38" select="granule/36/granule_cell" eventPort="spike"/>
      <EventSelection id="39" select="granule/37/granule_cell" eventPort="spike"/>
      <EventSelection id="40" select="granule/38/granule_cell" eventPort="spike"/>
      <EventSelection id="41" select="granule/39/granule_cell" eventPort="spike"/>
      <EventSelection id="42" select="granule/40/granule_cell" eventPort="spike"/>
      <EventSelection id="43" select="granule/41/granule_cell" eventPort="spike"/>
      <EventSelection id="44" select="granule/42/granule_cell" eventPort="spike"/>
      <EventSelection id="45" select="granule/43/granule_cell" eventPort="spike"/>
      <EventSelection id="46" select="granule/44/granule_cell" eventPort="spike"/>
      <EventSelection id="47" select="granule/45/granule_cell" eventPort="spike"/>
      <EventSelection id="48" select="granule/46/granule_cell" eventPort="spike"/>
      <EventSelection id="49" select="granule/47/granule_cell" eventPort="spike"/>
      <EventSelection id="50" select="granule/48/granule_cell" eventPort="spike"/>
      <EventSelection id="51" select="granule/49/granule_cell" eventPort="spike"/>
    </EventOutputFile>
  </Simulation>
</Lems>
